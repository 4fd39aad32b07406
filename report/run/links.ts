import type { EventResult, LinkSettingsResult, NetworkResult, Result } from '../../orchestrator/results/result.js';
import { formatBandwidth, formatLoss } from '../../orchestrator/scenario/keys/link-units.js';
import { namesOf } from '../names.js';
import { rounded } from '../quantities.js';
import { type Table, tabulate } from '../tables/table.js';

/** Such as `2 ms ± 0.2, 1% loss`. Empty for a link that is instant, perfect and unlimited. */
export function settingsText({ delayMs, jitterMs, loss, bitsPerSecond }: LinkSettingsResult): string {
  const facts = [
    delayMs > 0 && `${rounded(delayMs)}${jitterMs > 0 ? ` ± ${rounded(jitterMs)}` : ''} ms`,
    loss > 0 && `${formatLoss(loss)} loss`,
    bitsPerSecond !== null && `${formatBandwidth(bitsPerSecond)}/s`,
  ];
  return facts.filter(Boolean).join(', ');
}

export function newSettingsText(settings: LinkSettingsResult | undefined): string {
  return (settings && settingsText(settings)) || 'without delay, loss or limit';
}

/** What events make of single links, for which the drawing needs shapes ready. */
export interface LinkHistory {
  /** The settings that each link is given, in order. */
  settings: ReadonlyMap<number, readonly string[]>;
  oneWay: ReadonlySet<number>;
}

export function linkHistory({ events }: Result): LinkHistory {
  const states = events.flatMap((event) => event.steps ?? [event]).flatMap(({ after }) => after ?? []);
  const settings = new Map<number, string[]>();
  for (const changed of states.flatMap(({ changedLinks = [] }) => changedLinks)) {
    settings.set(changed.link, [...new Set([...(settings.get(changed.link) ?? []), newSettingsText(changed)])]);
  }
  return { settings, oneWay: new Set(states.flatMap(({ oneWayLinks = [] }) => oneWayLinks.map(({ link }) => link))) };
}

/** The links that an event's changes of this kind act on. A target reads `S2-S3`, `S2>S3` or `S2-S3#2`. */
export function linksStruck({ links }: NetworkResult, { kind, target }: EventResult, wanted: string): number[] {
  const changes = kind === 'together' ? target.split(' + ') : [`${kind} ${target}`];
  return changes.flatMap((change) => {
    const [changeKind, ends, cable = 1] = change.replace('>', '-').split(/[ #]/);
    if (changeKind !== wanted) return [];
    const parallel = links.flatMap(([a, b], link) => (ends === `${a}-${b}` || ends === `${b}-${a}` ? link : []));
    return parallel[Number(cable) - 1] ?? [];
  });
}

/** What an event's name leaves unsaid: the direction of a silence, or a link's new settings. */
export function linkRemarks(result: Result, event: EventResult): string[] {
  const { network } = result;
  const { oneWayLinks = [], changedLinks = [] } = event.after ?? {};
  if (!event.after || event.steps) return [];
  const silenced = oneWayLinks.length > 0 ? linksStruck(network, event, 'link-silent') : [];
  return [
    ...oneWayLinks
      .filter(({ link }) => silenced.includes(link))
      .map(({ silentFrom }) => `only what ${namesOf(result).of(silentFrom)} sends is lost`),
    ...linksStruck(network, event, 'link-set').map((link) => {
      const settings = changedLinks.find((changed) => changed.link === link) ?? network.linkSettings?.[link];
      return `now ${newSettingsText(settings)}`;
    }),
  ];
}

export function linkTable(result: Result): Table | null {
  const { links, linkSettings } = result.network;
  if (!linkSettings) return null;
  const names = namesOf(result);
  const unlessAllZero = (field: 'delayMs' | 'jitterMs' | 'loss', factor = 1) => {
    const isUsed = linkSettings.some((settings) => settings[field] > 0);
    return (settings: LinkSettingsResult) => (isUsed ? rounded(settings[field] * factor) : null);
  };
  const note = 'The settings apply in each direction, and are those that each link had when it was plugged in.';
  return tabulate({ id: 'links', title: 'Links', note }, linkSettings, [
    { heading: 'Link', cell: (_, link) => links[link]?.map(names.of).join(' – ') },
    { heading: 'Delay (ms)', cell: unlessAllZero('delayMs') },
    { heading: 'Jitter (ms)', cell: unlessAllZero('jitterMs') },
    { heading: 'Loss (%)', cell: unlessAllZero('loss', 100) },
    { heading: 'Bandwidth (Mbit/s)', cell: ({ bitsPerSecond }) => bitsPerSecond && bitsPerSecond / 1e6 },
  ]);
}
