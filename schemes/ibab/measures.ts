import type { LogRecord, SchemeMeasures } from '../index.js';

/** The milestone that the server logs when a switch names a new root port. Its value is the path's length. */
export const PATH_CREATED = 'path-created';

type Moments = Partial<Record<'replied' | 'leased' | 'connected' | 'pathLength', number>>;

const between = (from: number | undefined, to: number | undefined) =>
  from === undefined || to === undefined ? null : Math.round((to - from) * 10) / 10;

function summed(values: readonly (number | null)[], combine: (measured: number[]) => number): number | null {
  const measured = values.filter((value) => value !== null);
  return measured.length > 0 ? Math.round(combine(measured) * 10) / 10 : null;
}
const largest = (values: number[]) => Math.max(...values);
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** The measures of Li's section IV, from records whose times count from the first Adv. */
export function measureIbab(records: readonly LogRecord[]): SchemeMeasures {
  const bySwitch = new Map<string, Moments>();
  for (const record of records) {
    if (!('switch' in record) || record.switch === undefined) continue;
    const moments = bySwitch.get(record.switch) ?? {};
    bySwitch.set(record.switch, moments);
    if (record.event === 'leased') moments.leased ??= record.at;
    if (record.event === 'session-up') moments.connected ??= record.at;
    if (record.event === 'milestone' && record.name === PATH_CREATED) {
      moments.replied ??= record.at;
      moments.pathLength = record.value;
    }
  }

  const switches = new Map(
    [...bySwitch].map(([id, { replied, leased, connected, pathLength = null }]) => [
      id,
      {
        pathCreationMs: between(0, replied),
        ipMs: between(replied, leased),
        connectionMs: between(leased, connected),
        pathLength,
      },
    ]),
  );
  const rows = [...switches.values()];
  const column = (name: keyof (typeof rows)[number]) => rows.map((row) => row[name]);
  // The paper's X, and its Y of each switch.
  const pathCreationMs = summed(column('pathCreationMs'), largest);
  const setUps = [...bySwitch.values()].map(({ replied, connected }) => between(replied, connected));
  const meanSetUpMs = summed(setUps, mean);
  const both = pathCreationMs !== null && meanSetUpMs !== null && meanSetUpMs > 0;
  return {
    switches,
    run: {
      pathCreationMs,
      meanSetUpMs,
      maxSetUpMs: summed(setUps, largest),
      estimatedMs: both ? Math.round((pathCreationMs + meanSetUpMs) * 10) / 10 : null,
      pathToSetUpRatio: both ? Math.round((1000 * pathCreationMs) / meanSetUpMs) / 1000 : null,
      meanIpMs: summed(column('ipMs'), mean),
      meanConnectionMs: summed(column('connectionMs'), mean),
      meanPathLength: summed(column('pathLength'), mean),
      maxPathLength: summed(column('pathLength'), largest),
    },
  };
}
