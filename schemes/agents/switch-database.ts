import type { Duplex } from 'node:stream';

/** A bridge left without a primary controller would lose its rules, so one that only listens stands in. */
const NO_CONTROLLER = 'ptcp:0:127.0.0.1';
const BRIDGE = { table: 'Bridge', where: [['name', '==', 'br0']] };

/** Configures the bridge over OVSDB (RFC 7047), which spares each switch a run of ovs-vsctl. One call at a time. */
export class SwitchDatabase {
  private received = '';
  private answered: { resolve(): void; reject(error: Error): void } | undefined;

  constructor(private readonly socket: Duplex) {
    socket.setEncoding('utf8').on('data', (text: string) => this.receive(text));
  }

  setControllers(targets: readonly string[], mode: 'in-band' | 'out-of-band'): Promise<void> {
    const insertions = (targets.length > 0 ? targets : [NO_CONTROLLER]).map((target, index) => ({
      op: 'insert',
      table: 'Controller',
      'uuid-name': `c${index}`,
      row: { target, type: 'primary', connection_mode: mode, max_backoff: 1000 },
    }));
    const controller = ['set', insertions.map((each) => ['named-uuid', each['uuid-name']])];
    return this.transact(...insertions, { op: 'update', ...BRIDGE, row: { controller } });
  }

  /** The datapath id would follow the address, so it is first fixed, unless it is already. */
  setMac(mac: string, factoryMac: string): Promise<void> {
    const settings = [
      ['datapath-id', `0000${factoryMac.replaceAll(':', '')}`],
      ['hwaddr', mac],
    ];
    const mutations = [
      ['other_config', 'delete', ['set', ['hwaddr']]],
      ['other_config', 'insert', ['map', settings]],
    ];
    return this.transact({ op: 'mutate', ...BRIDGE, mutations });
  }

  transact(...operations: object[]): Promise<void> {
    this.socket.write(JSON.stringify({ id: 0, method: 'transact', params: ['Open_vSwitch', ...operations] }));
    return new Promise((resolve, reject) => {
      this.answered = { resolve, reject };
    });
  }

  private receive(text: string): void {
    this.received += text;
    let answer: { result?: ({ error?: string } | null)[] };
    try {
      answer = JSON.parse(this.received);
    } catch {
      // JSON-RPC has no framing, so the rest is still to come.
      return;
    }
    if (answer.result?.every((outcome) => outcome && !outcome.error)) this.answered?.resolve();
    else this.answered?.reject(new Error(`the switch's database answered ${this.received}`));
    this.received = '';
  }
}
