import type { Duplex } from 'node:stream';

/** A bridge left without any controller would lose its rules, so one that only listens stands in. */
const NO_CONTROLLER = 'ptcp:0:127.0.0.1';

/** Sets the bridge's one controller over OVSDB (RFC 7047), which spares each switch a run of ovs-vsctl. */
export class SwitchDatabase {
  private received = '';
  private answered: { resolve(): void; reject(error: Error): void } | undefined;

  constructor(private readonly socket: Duplex) {
    socket.setEncoding('utf8').on('data', (text: string) => this.receive(text));
  }

  /** One call at a time. */
  setController(target = NO_CONTROLLER): Promise<void> {
    const update = { op: 'update', table: 'Controller', where: [], row: { target, max_backoff: 1000 } };
    this.socket.write(JSON.stringify({ id: 0, method: 'transact', params: ['Open_vSwitch', update] }));
    return new Promise((resolve, reject) => {
      this.answered = { resolve, reject };
    });
  }

  private receive(text: string): void {
    this.received += text;
    let answer: { result?: { count?: number }[] };
    try {
      answer = JSON.parse(this.received);
    } catch {
      // JSON-RPC has no framing, so the rest is still to come.
      return;
    }
    if (answer.result?.length === 1 && answer.result[0]?.count === 1) this.answered?.resolve();
    else this.answered?.reject(new Error(`cannot set the bridge's controller: ${this.received}`));
    this.received = '';
  }
}
