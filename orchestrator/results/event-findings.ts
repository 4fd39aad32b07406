import type { EventResult } from './result.js';

/** What a `ping` or a `run` gave, in a few words each. */
export function eventFindings({ ping, run }: EventResult): string[] {
  const rate = run?.bitsPerSecond;
  const all = [
    ping && `${ping.received} of ${ping.sent} answered`,
    ping?.received && `min / mean / max ${ping.minMs} / ${ping.meanMs} / ${ping.maxMs} ms`,
    ping?.duplicates && `${ping.duplicates} duplicates`,
    typeof rate === 'number' && `${Number((rate / 1e6).toPrecision(3))} Mbit/s`,
    ...Object.entries(run?.figures ?? {}).map(([name, value]) => `${name} ${value ?? 'not found'}`),
    run?.exitCode && `exit code ${run.exitCode}`,
    run?.log,
  ];
  return all.filter((finding) => typeof finding === 'string');
}
