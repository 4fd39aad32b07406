// What happens to frames on their way out of a port. Open vSwitch reads frames before any ingress hook sees them, and
// egress filters leave the port's carrier, and its queues, as they are.
import { STATE } from '../backends/backend.js';
import type { Impairment } from '../lab.js';
import { interfaceName, type Node } from '../nodes/node.js';
import { batch, quote } from '../shell.js';

/** Classic BPF: `return TC_ACT_SHOT`. */
const DROP_ALL = '1,6 0 0 2';
/** Classic BPF that matches every frame but those with the mark 1, which images/native/wire.c has let through. */
const NOT_YET_PASSED = '4,32 0 0 4294963220,21 0 1 1,6 0 0 0,6 0 0 4294967295';
/** As many full frames as images/native/wire.c holds. Only a storm gets there. */
const NETEM_FRAMES = 22_000;

export const isImpaired = ({ delayMs, jitterMs, loss }: Impairment): boolean => delayMs + jitterMs + loss > 0;

/** One port's filters, for as long as its node has power. */
export class Egress {
  private readonly device: string;
  private hooked = false;
  private silent = false;
  private wired = false;

  constructor(
    private readonly node: Node,
    private readonly port: number,
  ) {
    this.device = interfaceName(port);
  }

  /** The `tc` commands that make it drop every frame, or cease to. */
  silence(silent: boolean): string[] {
    if (silent === this.silent) return [];
    this.silent = silent;
    if (!silent) return [`filter del dev ${this.device} egress pref 1`];
    return [...this.hook(), `filter add dev ${this.device} egress pref 1 bpf direct-action bytecode "${DROP_ALL}"`];
  }

  /**
   * Holds `tc` just before it silences the port, and resolves with what lets it go. On a busy host `tc` takes tens of
   * milliseconds to start, and one end of a link falling silent that much later would lengthen the outage.
   */
  async silenceOnCue(): Promise<() => Promise<unknown>> {
    const { node, port } = this;
    const commands = this.silence(true).map((command) => `echo ${quote(command)};`);
    const filter = commands.pop();
    if (filter === undefined) return async () => {};
    const [armed, cue] = ['armed', 'cue'].map((name) => `${STATE}/silence-${port}-${name}`);
    const showHook = `echo qdisc show dev ${this.device} ingress;`;
    await node.run([
      `[ -p ${cue} ] || mkfifo ${armed} ${cue}`,
      `{ ${commands.join(' ')} ${showHook} read -r _ <${cue}; ${filter} } | tc -batch - >${armed} &`,
      `silencer_${port}=$!`,
      `read -r _ <${armed}`,
    ]);
    return async () => node.powered && node.run([`echo >${cue}`, `wait $silencer_${port}`]);
  }

  /** Sends the port's frames through the program `wire`, from the first time that they need it. */
  async impair(impairment: Impairment, wire: () => { program: string; seed: number }): Promise<void> {
    const { node, port, device } = this;
    const [fifo, tap] = [`${STATE}/wire-${port}`, `wire${port}`];
    const settings = `echo ${impairment.delayMs * 1e6} ${impairment.jitterMs * 1e6} ${impairment.loss} >${fifo}`;
    if (this.wired) return void (await node.run([settings]));
    if (!isImpaired(impairment)) return;
    const { program, seed } = wire();
    this.wired = true;
    const redirect = `bpf bytecode "${NOT_YET_PASSED}" action mirred egress redirect dev ${tap}`;
    await node.run([
      `mkfifo ${fifo}`,
      // If it fails, the last command lets the writing of the settings end.
      `{ ${quote(program)} ${device} ${tap} ${fifo} ${seed}; echo "@ibctl broken the wire of ${device} exited"; read -r _ <${fifo}; } &`,
      settings,
      ...batch('tc', [...this.hook(), `filter add dev ${device} egress pref 2 ${redirect}`]),
    ]);
  }

  /** The same in a kernel that has netem, which holds the frames in a device beside the port. */
  async impairByNetem({ delayMs, jitterMs, loss }: Impairment): Promise<void> {
    const { node, device, wired } = this;
    if (!wired && !isImpaired({ delayMs, jitterMs, loss })) return;
    this.wired = true;
    const wire = `wire${this.port}`;
    const delay = `delay ${(delayMs * 1000).toFixed(3)}us ${(jitterMs * 1000).toFixed(3)}us`;
    // With a rate, however high, no frame overtakes another.
    const netem = `netem limit ${NETEM_FRAMES} ${delay} loss ${(100 * loss).toFixed(8)}% rate 1tbit`;
    const redirect = `filter add dev ${device} egress pref 2 u32 match u32 0 0 action mirred egress redirect dev ${wire}`;
    await node.run([
      ...batch('ip', wired ? [] : [`link add ${wire} up txqueuelen ${NETEM_FRAMES} type ifb`]),
      ...batch('tc', [
        `qdisc replace dev ${wire} root handle 1: ${netem}`,
        ...(wired ? [] : [...this.hook(), redirect]),
      ]),
    ]);
  }

  private hook(): string[] {
    if (this.hooked) return [];
    this.hooked = true;
    return [`qdisc add dev ${this.device} clsact`];
  }
}
