import { type DiscoveredLink, portKey, type SwitchPort } from '../../protocols/control-plane.js';

/** Frames that a test sends each way: enough to tell a link that loses 1% from one that loses 20%. */
export const TEST_FRAMES = 32;
const LOST_IF_LOSSY = 7;
const LOST_IF_SOUND = 2;
/** After the first answered round the frames have left one end. After the second, the other end has reported them. */
const TEST_ROUNDS = 2;

/** `missed` is a round without a frame in one direction. `lossy`, `unsure` and `sound` end a test. */
export type Finding = 'silent' | 'missed' | 'lossy' | 'unsure' | 'sound';

interface Direction {
  heard: number;
  heardBeforeRound: number;
  heardBeforeTest: number;
  missedRounds: number;
}

/** What LLDP has shown of one link, in each direction by itself. */
export class LinkWatch {
  private readonly directions: readonly [Direction, Direction];
  private testRoundsLeft = 0;

  /** A `trusted` link comes from the store, and counts as working until it has missed its rounds. */
  constructor(
    readonly link: DiscoveredLink,
    private readonly roundsToFail: number,
    trusted: boolean,
  ) {
    const direction = () => ({
      heard: 0,
      heardBeforeRound: 0,
      heardBeforeTest: 0,
      missedRounds: trusted ? 0 : Infinity,
    });
    this.directions = [direction(), direction()];
  }

  get worksBothWays(): boolean {
    return this.directions.every(({ missedRounds }) => missedRounds < this.roundsToFail);
  }

  get isTesting(): boolean {
    return this.testRoundsLeft > 0;
  }

  /** No test is under way, and no frame is missing. */
  get isSound(): boolean {
    return !this.isTesting && this.directions.every(({ missedRounds }) => missedRounds === 0);
  }

  hear(from: SwitchPort): void {
    const direction = this.directions[portKey(from) === portKey(this.link.a) ? 0 : 1];
    direction.heard++;
    direction.missedRounds = 0;
  }

  /** Returns a function that tells whether a frame has crossed each way since this call. */
  crossedFromNow(): () => boolean {
    const before = this.directions.map(({ heard }) => heard);
    return () => this.directions.every(({ heard }, side) => heard > (before[side] ?? 0));
  }

  /** True if the caller is to send the test's frames, and false while a test is under way. */
  startTest(): boolean {
    if (this.isTesting) return false;
    this.testRoundsLeft = TEST_ROUNDS;
    for (const direction of this.directions) direction.heardBeforeTest = direction.heard;
    return true;
  }

  /** A round counts against the link only if both its switches `answered`: a slow channel is not the link's fault. */
  endRound(answered: boolean): Finding | undefined {
    const missed = this.directions.filter(({ heard, heardBeforeRound }) => heard === heardBeforeRound);
    for (const direction of this.directions) direction.heardBeforeRound = direction.heard;
    if (!answered) return undefined;
    const worked = this.worksBothWays;
    for (const direction of missed) direction.missedRounds++;
    if (!this.worksBothWays) return worked ? 'silent' : undefined;
    if (this.isTesting) return --this.testRoundsLeft === 0 ? this.testResult() : undefined;
    return missed.length > 0 ? 'missed' : undefined;
  }

  private testResult(): Finding {
    const [there = 0, back = 0] = this.directions.map(({ heard, heardBeforeTest }) => heard - heardBeforeTest);
    if (there === 0 || back === 0) return 'missed';
    const lost = Math.max(0, TEST_FRAMES - there) + Math.max(0, TEST_FRAMES - back);
    if (lost >= LOST_IF_LOSSY) return 'lossy';
    return lost <= LOST_IF_SOUND ? 'sound' : 'unsure';
  }
}
