import type { CommandResult } from '../../results/result.js';
import type { Command } from '../../scenario/change.js';
import { isIperf } from '../../scenario/keys/action-keys.js';

const PREFIXES: Readonly<Record<string, number>> = { '': 0, K: 1, M: 2, G: 3, T: 4 };
/** iperf counts bits in thousands and bytes in 1024s. */
const RATE = / sec .* ([\d.]+) ([KMGT]?)(bits|Bytes)\/sec(.*)$/gm;

/** What reached the receiver in the last test that iperf or iperf3 has printed. */
function iperfRate(output: string): number | undefined {
  const inJson = [...output.matchAll(/"sum_received":\s*\{[^}]*"bits_per_second":\s*([\d.e+]+)/g)].at(-1);
  if (inJson) return Math.round(Number(inJson[1]));
  const lines = [...output.matchAll(RATE)];
  // iperf3 marks its two summaries. iperf has one, which comes last.
  const isMarked = lines.some(([, , , , rest = '']) => /sender|receiver/.test(rest));
  const [, amount, prefix = '', unit] =
    lines.findLast(([, , , , rest]) => !isMarked || rest?.includes('receiver')) ?? [];
  const power = PREFIXES[prefix] ?? 0;
  return amount === undefined
    ? undefined
    : Math.round(Number(amount) * (unit === 'bits' ? 1000 ** power : 8 * 1024 ** power));
}

/** The numbers in a command's output. Of several matches the last counts, and a figure without one is null. */
export function figuresIn(
  output: string,
  command: Pick<Command, 'command' | 'figures'>,
): Pick<CommandResult, 'bitsPerSecond' | 'figures'> {
  const own = Object.entries(command.figures).map(([name, pattern]) => {
    const text = [...output.matchAll(new RegExp(pattern, 'gm'))].at(-1)?.[1]?.trim();
    return [name, text && Number.isFinite(Number(text)) ? Number(text) : null] as const;
  });
  return {
    ...(isIperf(command) && { bitsPerSecond: iperfRate(output) ?? null }),
    ...(own.length > 0 && { figures: Object.fromEntries(own) }),
  };
}
