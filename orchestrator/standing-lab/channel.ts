import type { Socket } from 'node:net';

/** A line of JSON for each message. Reading and sending both wait for the other side, so neither buffers without bound. */
export class Channel<Incoming, Outgoing> {
  private readonly incoming = this.read();

  constructor(private readonly socket: Socket) {
    // A broken connection shows as the end of the messages.
    socket.on('error', () => {});
  }

  /** The next message, or undefined once the other side is gone. */
  async receive(): Promise<Incoming | undefined> {
    return (await this.incoming.next()).value;
  }

  send(message: Outgoing): Promise<void> {
    return new Promise((resolve) => this.socket.write(`${JSON.stringify(message)}\n`, () => resolve()));
  }

  close(): void {
    this.socket.destroy();
  }

  private async *read(): AsyncGenerator<Incoming, undefined> {
    let partial = '';
    try {
      for await (const chunk of this.socket.setEncoding('utf8')) {
        const lines = `${partial}${chunk}`.split('\n');
        partial = lines.pop() ?? '';
        for (const line of lines) yield JSON.parse(line);
      }
    } catch {
      this.close();
    }
  }
}
