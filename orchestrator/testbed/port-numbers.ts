import type { CableEnd } from '../lab/lab.js';

/** From here on, a chosen port is passed over and not counted on from, which could run out of numbers. */
const HIGH_PORT = 0x8000;

/** Hands out each switch's ports in order, after those that the user has chosen. */
export class PortNumbers {
  private constructor(
    private readonly chosen: ReadonlySet<string>,
    private readonly last: Map<string, number>,
  ) {}

  static after(chosen: readonly CableEnd[]): PortNumbers {
    const last = new Map<string, number>();
    for (const { node, port } of chosen) if (port < HIGH_PORT) last.set(node, Math.max(port, last.get(node) ?? 0));
    return new PortNumbers(new Set(chosen.map(({ node, port }) => `${node} ${port}`)), last);
  }

  copy(): PortNumbers {
    return new PortNumbers(this.chosen, new Map(this.last));
  }

  /** The port that was chosen, or else the switch's next. */
  take(node: string, chosen?: number): CableEnd {
    if (chosen !== undefined) return { node, port: chosen };
    let port = (this.last.get(node) ?? 0) + 1;
    while (this.chosen.has(`${node} ${port}`)) port++;
    this.last.set(node, port);
    return { node, port };
  }
}
