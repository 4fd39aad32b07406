import { STATE } from '../../lab/backends/backend.js';
import type { Lab } from '../../lab/lab.js';
import { quote } from '../../lab/shell.js';
import type { Bracket, Reading } from './port-counts.js';

export interface TableChange {
  readonly switch: string;
  /** Of the last of them. */
  readonly at: number;
  /** Flow entries, groups and meters that were written or removed within some 20 ms. */
  readonly entries: number;
}

/** A question to a watcher, which it fills in. */
export interface Question {
  answer?: Bracket;
}

const REPORT = /@meter (watching|changed|counted) (.*)$/;

/** The lab's end of images/native/watch-switch.c, for one life of one switch. */
export class SwitchWatcher {
  private startedAt = 0;
  private readonly questions: Question[] = [];

  constructor(
    private readonly lab: Lab,
    private readonly name: string,
    private readonly onChange: (change: TableChange) => void,
  ) {}

  async start(program: string, openflow = ''): Promise<void> {
    await this.lab.shell(this.name, [`${quote(program)} ${openflow}`.trim()]);
  }

  /** Asks for the readings around a past moment. Every change before the question is reported before its answer. */
  ask(at: number | 'begin'): Question {
    const question: Question = {};
    this.questions.push(question);
    const order = at === 'begin' ? at : (at - this.startedAt).toFixed(3);
    // Opened for reading too, so that the shell never waits. A switch that loses power meanwhile is not waited for.
    this.lab.shell(this.name, [`echo ${order} 1<>${STATE}/watch-switch`]).catch(() => {});
    return question;
  }

  /** Tells whether the line was one of the watcher's. */
  take(line: string): boolean {
    const [, kind, rest = ''] = REPORT.exec(line) ?? [];
    if (kind === 'watching') this.startedAt = this.lab.clock.fromNodeTimeOfDay(this.name, Number(rest));
    if (kind === 'changed') {
      const [at = 0, entries = 0] = rest.split(' ').map(Number);
      this.onChange({ switch: this.name, at: this.startedAt + at, entries });
    }
    if (kind === 'counted') {
      const [before = '', after = ''] = rest.split(' | ');
      const question = this.questions.shift();
      if (question) question.answer = [this.reading(before), this.reading(after)];
    }
    return kind !== undefined;
  }

  private reading(text: string): Reading {
    const [at, ...ports] = text.split(' ');
    const counts = ports.map((each) => {
      const [port = 0, framesIn = 0, bytesIn = 0, frames = 0, bytes = 0] = each.split(':').map(Number);
      return [port, { in: { frames: framesIn, bytes: bytesIn }, out: { frames, bytes } }] as const;
    });
    return { at: this.startedAt + Number(at), ports: new Map(counts) };
  }
}
