import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { stripVTControlCharacters } from 'node:util';
import { orNothing } from '../testbed/waiter.js';

const KEPT_CHARACTERS = 2000;
const KEPT_LINES = 10;
/** A program's output may arrive after its exit code, and a child that it leaves behind keeps the pipe open. */
const DRAIN_MS = 300;

/** The end of what a program prints, to show when it fails. */
export class OutputTail {
  private text = '';
  private readonly ended: Promise<unknown>;

  constructor(...streams: Readable[]) {
    for (const stream of streams) {
      stream.on('data', (chunk) => {
        this.text = (this.text + chunk).slice(-KEPT_CHARACTERS);
      });
    }
    this.ended = Promise.allSettled(streams.map((stream) => finished(stream)));
  }

  /** A sentence on what went wrong, and below it the last lines. `log` is the file that has them all. */
  async after(problem: string, log: string): Promise<string> {
    const lines = await this.lines();
    const end = lines.length > 0 ? `The end of its output, from ${log}:` : 'It printed nothing.';
    return [`${problem} ${end}`, ...lines.map((line) => `  ${line}`)].join('\n');
  }

  async lines(): Promise<string[]> {
    await orNothing(this.ended, DRAIN_MS);
    const lines = stripVTControlCharacters(this.text).split(/[\r\n]+/);
    return lines.filter((line) => line.trim() !== '').slice(-KEPT_LINES);
  }
}
