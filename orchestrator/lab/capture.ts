import { createWriteStream, type WriteStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import type { NodeProcess } from './lab.js';
import { interfaceName, type Node } from './node.js';

const PCAP_HEADER_BYTES = 24;

/** One interface's frames in one file, through all of its node's power cycles. */
export class Capture {
  private readonly file: WriteStream;
  private tcpdump: NodeProcess | undefined;
  private hasHeader = false;

  constructor(
    path: string,
    readonly node: Node,
    readonly port: number,
    broken: (reason: string) => void,
  ) {
    this.file = createWriteStream(path).on('error', (error) => broken(error.message));
  }

  get running(): boolean {
    return this.tcpdump !== undefined;
  }

  /** Resolves once frames are being recorded. The interface must be up, and may go down afterwards. */
  async start(): Promise<void> {
    // Immediate mode leaves no frame waiting in the kernel at the end. It takes a slot of the snapshot length for each.
    const options = ['--immediate-mode', '--packet-buffered', '--snapshot-length=2048', '-n', '-p', '-Z', 'root'];
    const tcpdump = await this.node.spawn(['tcpdump', ...options, '-i', interfaceName(this.port), '-w', '-']);
    this.tcpdump = tcpdump;
    let toSkip = this.hasHeader ? PCAP_HEADER_BYTES : 0;
    tcpdump.stdout.on('data', (chunk: Buffer) => {
      this.hasHeader = true;
      this.file.write(chunk.subarray(toSkip));
      toSkip = Math.max(0, toSkip - chunk.length);
    });
    await new Promise<void>((resolve, reject) => {
      let lastLine = '';
      this.node
        .copyToLog(tcpdump.stderr)
        .on('line', (line) => {
          lastLine = line;
          if (line.includes('listening on')) resolve();
        })
        .on('close', () => reject(new Error(`${this.node.name}: cannot capture: ${lastLine}`)));
    });
  }

  /** Waits for the last frames of a tcpdump that is ending, as it does when its node loses power. */
  async detach(): Promise<void> {
    const tcpdump = this.tcpdump;
    this.tcpdump = undefined;
    if (tcpdump) await finished(tcpdump.stdout);
  }

  async close(): Promise<void> {
    await Promise.all([this.tcpdump?.stop(), this.detach()]);
    await new Promise((resolve) => this.file.end(resolve));
  }
}
