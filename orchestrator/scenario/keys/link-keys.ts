import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import { delayOf } from '../../../topologies/distance.js';
import type { Link, Topology } from '../../../topologies/graph.js';
import type { NamedLink } from '../change.js';
import { KeyError, type KeyPath } from '../document/key-error.js';
import { pickLink, shownLink } from '../link-names.js';
import { entryFinder, namedLinks, PERFECT_LINKS, pairKey, qualityFinder } from '../link-quality.js';
import type { LinkSettings, Scenario, ScenarioEvent } from '../scenario.js';
import { shownName } from '../switch-names.js';
import {
  bandwidthOr,
  formatBandwidth,
  impairmentKeys,
  linkDocument,
  linkName,
  MAX_BANDWIDTH,
  MAX_DELAY_MS,
  MIN_BANDWIDTH,
  qualityDocument,
  readImpairment,
} from './link-units.js';

const delayError = 'a duration with its unit, such as 2ms, or distance';

export const linksKey = z
  .strictObject(
    {
      bandwidth: bandwidthOr('file')
        .nullish()
        .describe("Each way. file takes each link's from the topology's file. Default: unlimited."),
      ...impairmentKeys,
      delay: z
        .union([z.literal('distance'), duration(0, MAX_DELAY_MS, delayError)], { error: delayError })
        .optional()
        .describe("One way. distance takes each link's from the topology's delays, lengths or coordinates."),
      each: z
        .array(
          z.strictObject(
            { link: linkName, bandwidth: bandwidthOr('unlimited').optional(), ...impairmentKeys },
            { error: 'a link with its settings, such as {link: [S1, S2], delay: 10ms}' },
          ),
        )
        .default([])
        .describe('Links with settings of their own.'),
    },
    { error: 'settings such as {delay: 2ms, bandwidth: 10Mbit}' },
  )
  .prefault({})
  .describe('What the links between switches are like. Default: instant, lossless and unlimited.');

type Written = z.output<typeof linksKey>;

/** `topology` includes what the scenario's events add, so that those links too can have settings. */
export function readLinks(written: Written, topology: Topology): LinkSettings {
  const entries = written.each.map(({ link, bandwidth, ...rest }, index) => {
    const { named } = pickLink(topology, link, ['links', 'each', index, 'link']);
    const impairment = readImpairment(rest);
    const isImpaired = Object.keys(impairment).length > 0;
    if (bandwidth === undefined && !isImpaired) {
      throw new KeyError(
        ['links', 'each', index],
        `nothing is set for ${shownLink(topology, named)}. Give it a bandwidth, a delay, a jitter or a loss.`,
      );
    }
    return {
      each: bandwidth === undefined ? [] : [{ ...named, bandwidth: bandwidth === 'unlimited' ? null : bandwidth }],
      impaired: isImpaired ? [{ ...named, ...impairment }] : [],
    };
  });
  const each = entries.flatMap((entry) => entry.each);
  const impaired = entries.flatMap((entry) => entry.impaired);
  const fromTopology = { delay: written.delay === 'distance', bandwidth: written.bandwidth === 'file' };
  const settings = {
    bandwidth: typeof written.bandwidth === 'number' ? written.bandwidth : null,
    delayMs: typeof written.delay === 'number' ? written.delay : 0,
    jitterMs: written.jitter ?? 0,
    loss: written.loss ?? 0,
    each: fromTopology.bandwidth ? [...fileBandwidths(topology, each), ...each] : each,
    impaired: fromTopology.delay ? [...fileDelays(topology, impaired), ...impaired] : impaired,
    fromTopology,
  };
  checkJitter(settings, written, topology);
  return settings;
}

function fileDelays(topology: Topology, given: LinkSettings['impaired']): LinkSettings['impaired'] {
  const own = entryFinder(given);
  return namedLinks(topology.links).flatMap((named, index) => {
    if (own(named).delayMs !== undefined) return [];
    const delayMs = delayOf(topology.linkFacts?.[index]);
    if (delayMs !== undefined && delayMs <= MAX_DELAY_MS) return [{ ...named, delayMs: Number(delayMs.toFixed(3)) }];
    const lack =
      delayMs === undefined
        ? 'no delay, no length and no coordinates'
        : `a delay of ${delayMs}ms, above the limit of ${formatDuration(MAX_DELAY_MS)}`;
    throw unusable(topology, named, lack, 'delay', '2ms');
  });
}

function fileBandwidths(topology: Topology, given: LinkSettings['each']): LinkSettings['each'] {
  const own = entryFinder(given);
  return namedLinks(topology.links).flatMap((named, index) => {
    if (own(named).bandwidth !== undefined) return [];
    const bits = topology.linkFacts?.[index]?.bitsPerSecond;
    // No host carries that much, so such a link is as good as unlimited.
    if (bits !== undefined && bits > MAX_BANDWIDTH) return [];
    if (bits !== undefined && bits >= MIN_BANDWIDTH) return [{ ...named, bandwidth: Math.round(bits) }];
    const lack =
      bits === undefined
        ? 'no bandwidth'
        : `${formatBandwidth(bits)}, below the least of ${formatBandwidth(MIN_BANDWIDTH)}`;
    throw unusable(topology, named, lack, 'bandwidth', '10Mbit');
  });
}

function unusable(topology: Topology, named: NamedLink, lack: string, key: string, example: string): KeyError {
  const link = linkDocument(named).map((end) => shownName(topology, String(end)));
  return new KeyError(
    ['links', key],
    `${topology.name} gives ${shownLink(topology, named)} ${lack}. ` +
      `Write "${key}: ${example}" for all links, or "each: [{link: [${link.join(', ')}], ${key}: ${example}}]" for this one.`,
  );
}

function checkJitter(settings: LinkSettings, written: Written, topology: Topology): void {
  const qualityOf = qualityFinder(settings);
  for (const named of namedLinks(topology.links)) {
    const { delayMs, jitterMs } = qualityOf(named);
    if (jitterMs <= delayMs) continue;
    const entry = written.each.findLastIndex(
      ({ link, delay, jitter }) =>
        (delay ?? jitter) !== undefined && pairKey(pickLink(topology, link, []).named.link) === pairKey(named.link),
    );
    const path = entry < 0 ? ['links', 'jitter'] : ['links', 'each', entry];
    throw jitterAboveDelay(shownLink(topology, named), jitterMs, delayMs, path);
  }
}

export function jitterAboveDelay(link: string, jitterMs: number, delayMs: number, path: KeyPath): KeyError {
  return new KeyError(
    path,
    `${link} would have a jitter of ${formatDuration(jitterMs)}, above its delay of ${formatDuration(delayMs)}, ` +
      'and no frame can arrive before it is sent. Lower the jitter, or raise the delay.',
  );
}

/** The key as a scenario file would hold it. */
export function linksDocument({ links: settings, topology, events }: Scenario) {
  const { each, impaired, fromTopology, ...all } = { ...PERFECT_LINKS, ...settings };
  // A link that was plugged into a standing lab took what there was, and a file may not leave that open.
  const added = namedLinks([...topology.links, ...events.flatMap(linksAddedBy)]).slice(topology.links.length);
  const own = entryFinder([...each, ...impaired]);
  const spelt = added.flatMap((named) => {
    const { delayMs = fromTopology.delay ? undefined : all.delayMs, jitterMs = all.jitterMs } = own(named);
    if (delayMs !== undefined && jitterMs <= delayMs) return [];
    return [{ ...named, delayMs: delayMs ?? 0, jitterMs: delayMs ?? 0 }];
  });
  const isFromFile = fromTopology.bandwidth && added.every((named) => own(named).bandwidth !== undefined);
  return {
    ...qualityDocument(all),
    ...(all.bandwidth === null && { bandwidth: isFromFile ? 'file' : null }),
    ...(fromTopology.delay && { delay: 'distance' }),
    each: [...each, ...impaired, ...spelt].map((entry) => ({ link: linkDocument(entry), ...qualityDocument(entry) })),
  };
}

function linksAddedBy(event: ScenarioEvent): Link[] {
  if (event.kind === 'together') return event.changes.flatMap(linksAddedBy);
  if (event.kind === 'add-link') return [event.link];
  if (event.kind !== 'add-switch') return [];
  return event.switches.flatMap(({ name, links }) => links.map((peer): Link => [name, peer]));
}
