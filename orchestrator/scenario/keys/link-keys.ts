import { z } from 'zod';
import { duration, formatDuration } from '../../../protocols/duration.js';
import type { Link, Topology } from '../../../topologies/graph.js';
import { KeyError, type KeyPath } from '../document/key-error.js';
import { pickLink, shownLink } from '../link-names.js';
import { entryFinder, namedLinks, PERFECT_LINKS, pairKey, qualityFinder } from '../link-quality.js';
import type { LinkSettings, Scenario, ScenarioEvent } from '../scenario.js';
import {
  bandwidthOr,
  impairmentKeys,
  linkDocument,
  linkName,
  lossOr,
  MAX_DELAY_MS,
  qualityDocument,
  readImpairment,
} from './link-units.js';
import { BANDWIDTH, DELAY, fromFile, LOSS } from './links-from-file.js';

const delayError = 'a duration with its unit, such as 2ms, or distance';

export const linksKey = z
  .strictObject(
    {
      bandwidth: bandwidthOr('file')
        .nullish()
        .describe('The bandwidth each way, or "file" to take it from the topology file. Default: unlimited.'),
      ...impairmentKeys,
      delay: z
        .union([z.literal('distance'), z.literal('file'), duration(0, MAX_DELAY_MS, delayError)], { error: delayError })
        .transform((delay) => (delay === 'file' ? 'distance' : delay))
        .optional()
        .describe(
          `The one-way delay. "distance" or "file" takes it from the topology's delays, lengths or coordinates.`,
        ),
      loss: lossOr('file')
        .optional()
        .describe('The share of frames that is lost each way, or "file" to take it from the topology file.'),
      fallback: z
        .strictObject(
          { delay: impairmentKeys.delay, bandwidth: bandwidthOr('unlimited').optional(), loss: impairmentKeys.loss },
          { error: 'settings such as {delay: 2ms}' },
        )
        .default({})
        .describe('With "distance" or "file": the settings of the links for which the topology has no value.'),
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
export function readLinks(written: Written, topology: Topology, notes: string[]): LinkSettings {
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
  const { fallback } = written;
  const fallbackBandwidth = fallback.bandwidth === 'unlimited' ? null : fallback.bandwidth;
  checkFallback(written);
  const settings = {
    bandwidth: typeof written.bandwidth === 'number' ? written.bandwidth : null,
    delayMs: typeof written.delay === 'number' ? written.delay : 0,
    jitterMs: written.jitter ?? 0,
    loss: typeof written.loss === 'number' ? written.loss : 0,
    each: fromTopology.bandwidth ? [...fromFile(BANDWIDTH, topology, each, fallbackBandwidth, notes), ...each] : each,
    impaired: [
      ...(fromTopology.delay ? fromFile(DELAY, topology, impaired, fallback.delay, notes) : []),
      ...(written.loss === 'file' ? fromFile(LOSS, topology, impaired, fallback.loss, notes) : []),
      ...impaired,
    ],
    fromTopology,
  };
  checkJitter(settings, written, topology);
  return settings;
}

function checkFallback(written: Written): void {
  for (const [key, word] of [
    ['delay', 'distance'],
    ['bandwidth', 'file'],
    ['loss', 'file'],
  ] as const) {
    if (written.fallback[key] === undefined || written[key] !== undefined) continue;
    throw new KeyError(
      ['links', 'fallback', key],
      `a fallback ${key} has no effect without "${key}: ${word}". Add that, or move the ${key} out of fallback.`,
    );
  }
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
  const plugged = events.flatMap(linksAddedBy);
  const added = plugged.length > 0 ? namedLinks([...topology.links, ...plugged]).slice(topology.links.length) : [];
  const own = entryFinder(added.length > 0 ? [...each, ...impaired] : []);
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
