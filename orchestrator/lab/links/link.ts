import type { LinkState } from '../../scenario/change.js';
import { nativeProgramIn } from '../backends/backend.js';
import type { Capacity, Impairment } from '../lab.js';
import type { LabContext } from '../lab-context.js';
import { interfaceName, type Node } from '../nodes/node.js';
import { drawFor } from '../seeds.js';
import { batch } from '../shell.js';
import type { Capture } from './capture.js';
import { Egress } from './egress.js';
import { reshaping, shaping } from './shaping.js';

export interface LinkEnd {
  readonly node: Node;
  readonly port: number;
  capacity?: Capacity;
}

/** A veth pair, and the state that it should be in. */
export class Link {
  capture: Capture | undefined;
  private isDown = false;
  private silenced: readonly LinkEnd[] = [];
  private readonly egresses = new Map<LinkEnd, Egress>();

  constructor(
    readonly ends: readonly [LinkEnd, LinkEnd],
    /** If they were equal, the kernel would delay carrier events. */
    readonly interfaceIndexes: readonly [number, number],
    private readonly context: LabContext,
    private impairment: Impairment | undefined,
  ) {}

  /** The `ip` command that makes it. */
  creation(): string {
    const [near, far] = this.ends.map(({ node: { specification, network }, port }, side) => {
      const identity = port > 0 ? 'arp off' : `address ${specification.mac}`;
      const place = `name ${interfaceName(port)} index ${this.interfaceIndexes[side]} netns ${network.reference}`;
      return `${place} ${identity} numtxqueues 1 numrxqueues 1`;
    });
    return `link add ${near} type veth peer ${far}`;
  }

  /** An end node's interface stays up when its cable is pulled: it keeps its routes, and only loses carrier. */
  isUpAt(end: LinkEnd): boolean {
    const hasSwitch = this.ends.some(({ node }) => node.specification.kind === 'switch');
    return !this.isDown || (hasSwitch && end.node.specification.kind !== 'switch');
  }

  /** Gives an end its queue and filters. It has none when it is new, or has moved to a new machine. */
  async equip(end: LinkEnd): Promise<void> {
    const egress = new Egress(end.node, end.port);
    this.egresses.set(end, egress);
    const queue = shaping(interfaceName(end.port), end.capacity, this.context.clock);
    await end.node.run(batch('tc', [...queue, ...egress.silence(this.silenced.includes(end))]));
    await this.impair(end);
  }

  carrierChange(end: LinkEnd): string {
    return `link set dev ${interfaceName(end.port)} ${this.isUpAt(end) ? 'up' : 'down'}`;
  }

  /** Raises only the capturing end, so that on a new link the capture runs before there is carrier. */
  async resumeCapture(): Promise<void> {
    const { capture } = this;
    if (!capture || capture.running || !capture.node.powered || !this.isUpAt(capture)) return;
    await capture.node.run(batch('ip', [this.carrierChange(capture)]));
    await capture.start();
  }

  /** Both ends change at once, each in its own node's shell. `from` is the end that `one-way` silences. */
  async set(state: LinkState, from: LinkEnd): Promise<void> {
    const carrierChanges = (state === 'down') !== this.isDown;
    this.isDown = state === 'down';
    this.silenced = { up: [], down: this.silenced, silent: this.ends, 'one-way': [from] }[state];
    const ends = this.poweredEnds();
    const cues = await Promise.all(
      ends.map((end) => (this.silenced.includes(end) ? this.egresses.get(end)?.silenceOnCue() : undefined)),
    );
    await Promise.all(cues.map((cue) => cue?.()));
    const speaking = ends.filter((end) => !this.silenced.includes(end));
    await Promise.all(speaking.map((end) => end.node.run(batch('tc', this.egresses.get(end)?.silence(false) ?? []))));
    if (!carrierChanges) return;
    await this.resumeCapture();
    await Promise.all(ends.map((end) => end.node.run(batch('ip', [this.carrierChange(end)]))));
  }

  async setImpairment(impairment: Impairment): Promise<void> {
    this.impairment = impairment;
    await Promise.all(this.poweredEnds().map((end) => this.impair(end)));
  }

  async setCapacity(capacity: Capacity | undefined): Promise<void> {
    for (const end of this.ends) end.capacity = capacity;
    const reshape = async ({ node, port }: LinkEnd) => {
      const device = interfaceName(port);
      const classes = await node.run([`tc class show dev ${device}`]);
      await node.run(batch('tc', reshaping(device, classes, capacity, this.context.clock)));
    };
    await Promise.all(this.poweredEnds().map(reshape));
  }

  private poweredEnds(): LinkEnd[] {
    return this.ends.filter(({ node }) => node.powered);
  }

  private async impair(end: LinkEnd): Promise<void> {
    const { backend, seed } = this.context;
    const wire = () => ({
      program: nativeProgramIn(backend, 'wire'),
      seed: drawFor(seed, `wire of ${end.node.name} ${end.port}`),
    });
    const [egress, impairment] = [this.egresses.get(end), this.impairment];
    if (impairment) await (backend.ownKernel ? egress?.impairByNetem(impairment) : egress?.impair(impairment, wire));
  }
}
