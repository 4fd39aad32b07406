import { isDeepStrictEqual } from 'node:util';
import { duration, formatDuration } from '../../protocols/duration.js';
import type { Topology } from '../../topologies/graph.js';
import { KeyError, type KeyPath } from './document/key-error.js';
import { isExternal } from './keys/external-keys.js';
import type { WrittenLink } from './keys/link-units.js';
import { pickLink, shownLink } from './link-names.js';
import { pairKey } from './link-quality.js';
import type { Scenario } from './scenario.js';

/** Refuses an entry that would quietly undo an earlier one. One cable may differ from all that join two switches. */
export function refuseRepeatedLinks(
  entries: readonly { link: WrittenLink }[],
  topology: Topology,
  path: KeyPath,
): void {
  const earlier = new Map<string, { cable?: number; value: unknown; index: number }[]>();
  for (const [index, { link, ...settings }] of entries.entries()) {
    const { named, cables } = pickLink(topology, link, [...path, index, 'link']);
    const cable = cables > 1 ? named.cable : undefined;
    for (const [key, value] of Object.entries(settings)) {
      const topic = `${key} ${pairKey(named.link)}`;
      const others = earlier.get(topic) ?? [];
      const undone = others.find(
        (other) => (cable === undefined || cable === other.cable) && !isDeepStrictEqual(other.value, value),
      );
      if (undone) {
        throw new KeyError(
          [...path, index],
          `${shownLink(topology, named)} gets its ${key} twice, in entries ${undone.index + 1} and ${index + 1}. ` +
            'Keep one of the two: an entry counts for both directions.',
        );
      }
      earlier.set(topic, [...others, { cable, value, index }]);
    }
  }
}

/** Metrics that stay null in some scenarios, so that a bound on them is missed whatever happens. */
const NEVER_MEASURED: readonly { metrics: RegExp; when: (scenario: Scenario) => boolean; reason: string }[] = [
  {
    metrics: /^(?:gbctMs|sessionsMs|coldStartMs|scheme\.\w+|(?:events\.\d+\.)?(?:textMs|leaderFailoverMs))$/,
    when: ({ scheme }) => isExternal(scheme),
    reason: "only ibctl's own controller reports. Bound outside.sessionsMs, outside.stableMs or settledMs instead",
  },
  {
    metrics: /^(?:events\.\d+\.)?data(?:Outage|Congestion)Ms$/,
    when: ({ traffic, hosts = [], probes }) =>
      traffic === null && (probes === false || new Set(hosts.map(({ at }) => at)).size < 2),
    reason:
      'is measured only with "traffic", or with probes between "hosts" on two switches. Add those, or remove the bound',
  },
  {
    metrics: /^(?:flowSetupMs|achievedLoad)$/,
    when: ({ traffic }) => traffic === null,
    reason: 'is measured only with "traffic". Add that, or remove the bound',
  },
  {
    metrics: /^(?:peering\.\w+|events\.\d+\.(?:channelOutageMs|peeringMessages|channels))$/,
    when: ({ domains }) => domains.length === 0,
    reason: 'is measured only with "domains". Add those, or remove the bound',
  },
];

/** Refuses a scenario that would fail whatever the network did. */
export function refuseHopeless(scenario: Scenario): void {
  const quietMs = isExternal(scenario.scheme) ? duration().parse(scenario.options.quiet) : 0;
  if (quietMs >= scenario.timeoutMs) {
    throw new KeyError(
      ['options', 'quiet'],
      `the network must be quiet for ${formatDuration(quietMs)}, but the timeout is ${formatDuration(scenario.timeoutMs)}, ` +
        'so no run could pass. Lower options.quiet, or raise timeout.',
    );
  }
  for (const metric of Object.keys(scenario.expect)) {
    const rule = NEVER_MEASURED.find(({ metrics, when }) => metrics.test(metric) && when(scenario));
    if (rule)
      throw new KeyError(
        ['expect', metric],
        `no run could pass: "expect" has a bound on ${metric}, which ${rule.reason}.`,
      );
  }
}
