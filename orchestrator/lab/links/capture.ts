import { createWriteStream, type WriteStream } from 'node:fs';
import { finished } from 'node:stream/promises';
import { PCAP_HEADER, PcapStream, pcapRecord, SNAPSHOT_LENGTH } from '../../../protocols/pcap.js';
import type { NodeClock } from '../clock.js';
import type { NodeProcess } from '../lab.js';
import { interfaceName, type Node } from '../nodes/node.js';

/** One interface's frames in one file, stamped with the lab's time of day, through all of its node's power cycles. */
export class Capture {
  private readonly file: WriteStream;
  private tcpdump: NodeProcess | undefined;

  constructor(
    path: string,
    readonly node: Node,
    readonly port: number,
    private readonly clock: NodeClock,
    broken: (reason: string) => void,
  ) {
    this.file = createWriteStream(path).on('error', (error) => broken(`${path}: ${error.message}`));
    this.file.write(PCAP_HEADER);
  }

  get running(): boolean {
    return this.tcpdump !== undefined;
  }

  /** Resolves once frames are being recorded. The interface must be up, and may go down afterwards. */
  async start(): Promise<void> {
    // Immediate mode leaves no frame waiting in the kernel at the end. It takes a slot of the snapshot length for each.
    const options = ['--immediate-mode', '--packet-buffered', '-s', String(SNAPSHOT_LENGTH), '-n', '-p', '-Z', 'root'];
    const command = ['env', '-u', 'LD_PRELOAD', 'tcpdump', ...options, '-i', interfaceName(this.port), '-w', '-'];
    const tcpdump = await this.node.spawn(command);
    this.tcpdump = tcpdump;
    const pcap = new PcapStream();
    tcpdump.stdout.on('data', (chunk: Buffer) => {
      for (const { atMs, frame } of pcap.push(chunk)) this.record(atMs, frame);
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

  private record(stampMs: number, frame: Buffer): void {
    this.file.write(pcapRecord(Math.round(1000 * this.clock.labTimeOfDay(stampMs)), frame));
  }
}
