import { formatDuration } from '../../../protocols/duration.js';
import { delayOf } from '../../../topologies/distance.js';
import type { LinkFacts, Topology } from '../../../topologies/graph.js';
import type { LinkQuality, NamedLink } from '../change.js';
import { KeyError, listOf } from '../document/key-error.js';
import { shownLink } from '../link-names.js';
import { entryFinder, namedLinks } from '../link-quality.js';
import { shownName } from '../switch-names.js';
import { formatBandwidth, MAX_BANDWIDTH, MAX_DELAY_MS, MIN_BANDWIDTH } from './link-units.js';

/** A setting that a scenario can take from its topology, link by link. */
interface FileSetting<Key extends keyof LinkQuality> {
  readonly quality: Key;
  /** Its key under `links`, and a value for messages. */
  readonly key: string;
  readonly example: string;
  readonly stated: keyof LinkFacts;
  /** What it can be worked out from, where it is not stated. */
  readonly derivedFrom?: keyof LinkFacts;
  readonly lack: string;
  /** What a link has that nobody has shaped, and a word for it. */
  readonly plain: readonly [LinkQuality[Key], string];
  /** Text says why the value cannot be used. */
  readonly read: (facts: LinkFacts) => LinkQuality[Key] | string | undefined;
}

export const DELAY: FileSetting<'delayMs'> = {
  quality: 'delayMs',
  key: 'delay',
  example: '2ms',
  stated: 'delayMs',
  derivedFrom: 'lengthKm',
  lack: 'no delay, no length and no coordinates',
  plain: [0, 'instant'],
  read(facts) {
    const delayMs = delayOf(facts);
    if (delayMs === undefined) return undefined;
    if (delayMs <= MAX_DELAY_MS) return Number(delayMs.toFixed(3));
    return `a delay of ${delayMs}ms, above the limit of ${formatDuration(MAX_DELAY_MS)}`;
  },
};

export const BANDWIDTH: FileSetting<'bandwidth'> = {
  quality: 'bandwidth',
  key: 'bandwidth',
  example: '10Mbit',
  stated: 'bitsPerSecond',
  lack: 'no bandwidth',
  plain: [null, 'unlimited'],
  read({ bitsPerSecond: bits }) {
    if (bits === undefined) return undefined;
    // No host carries that much, so such a link is as good as unlimited.
    if (bits > MAX_BANDWIDTH) return null;
    if (bits >= MIN_BANDWIDTH) return Math.round(bits);
    return `${formatBandwidth(bits)}, below the least of ${formatBandwidth(MIN_BANDWIDTH)}`;
  },
};

export const LOSS: FileSetting<'loss'> = {
  quality: 'loss',
  key: 'loss',
  example: '1%',
  stated: 'lossPercent',
  lack: 'no loss',
  plain: [0, 'lossless'],
  read: ({ lossPercent }) => lossPercent && Number((lossPercent / 100).toFixed(8)),
};

/** What `links` says of each setting that a file can give: `distance` or `file` takes it from there. */
export type FileWords = Partial<Record<'delay' | 'bandwidth' | 'loss', unknown>>;

/** Maps have delays and bandwidths as a matter of course. Where ports are numbered, someone has set up an experiment. */
export const isExperiment = ({ ports, hosts }: Topology): boolean =>
  ports !== undefined || (hosts?.some(({ port }) => port !== undefined) ?? false);

/** An experiment's loss counts unless the scenario sets one. */
export function withFilesLoss<Links extends FileWords & { fallback: object }>(links: Links, topology: Topology): Links {
  const facts = [...(topology.linkFacts ?? []), ...(topology.hosts ?? []).map(({ link }) => link)];
  const isLossy = isExperiment(topology) && facts.some((each) => each?.lossPercent);
  return links.loss === undefined && isLossy
    ? { ...links, loss: 'file', fallback: { loss: 0, ...links.fallback } }
    : links;
}

/** Entries with the topology's value for each link that has none among the `given` ones. */
export function fromFile<Key extends keyof LinkQuality>(
  setting: FileSetting<Key>,
  topology: Topology,
  given: readonly (NamedLink & Partial<LinkQuality>)[],
  fallback: LinkQuality[Key] | undefined,
  notes: string[],
): (NamedLink & Pick<LinkQuality, Key>)[] {
  const { quality, key, example } = setting;
  const own = entryFinder(given);
  // Links that events add come after those of the file.
  const plainUpTo = gapsArePlain(setting, topology) ? ((topology.linkFacts ?? topology.ports)?.length ?? 0) : 0;
  const [plain, lacking]: [NamedLink[], NamedLink[]] = [[], []];
  const entries = namedLinks(topology.links).flatMap((named, index) => {
    if (own(named)[quality] !== undefined) return [];
    let value = setting.read(topology.linkFacts?.[index] ?? {});
    if (typeof value === 'string') {
      throw new KeyError(
        ['links', key],
        `${topology.name} gives ${shownLink(topology, named)} ${value}. ` +
          `Write "${key}: ${example}" for all links, or ${eachAdvice(topology, named, setting)} for this one.`,
      );
    }
    if (value === null) return [];
    if (value === undefined) value = fallback;
    if (value === undefined) {
      (index < plainUpTo ? plain : lacking).push(named);
      [value] = setting.plain;
    }
    return [{ ...named, [quality]: value } as NamedLink & Pick<LinkQuality, Key>];
  });

  const [first] = lacking;
  if (first) {
    const advice = `Add "fallback: {${key}: ${example}}" under links for ${lacking.length > 1 ? 'them all' : 'it'}`;
    throw new KeyError(
      ['links', key],
      `${topology.name} gives ${shownLinks(topology, lacking)} ${setting.lack}. ` +
        `${advice}, or ${eachAdvice(topology, first, setting)}${lacking.length > 1 ? ' for one' : ''}.`,
    );
  }
  if (plain.length > 0) {
    const are = plain.length > 1 ? 'they are' : 'it is';
    notes.push(`The topology gives ${shownLinks(topology, plain)} no ${key}, so ${are} ${setting.plain[1]}.`);
  }
  return entries;
}

/**
 * A file that shapes some links and says nothing of the others means those to be plain, as Mininet does. A map that
 * lacks some lengths does not, and nor does a file with values that could not be read.
 */
function gapsArePlain(
  { stated, derivedFrom }: Pick<FileSetting<'loss'>, 'stated' | 'derivedFrom'>,
  topology: Topology,
) {
  const { linkFacts = [], hosts = [], unclearFacts = [] } = topology;
  const has = (fact: keyof LinkFacts) =>
    linkFacts.some((facts) => facts[fact] !== undefined) || hosts.some(({ link }) => link?.[fact] !== undefined);
  const isMap = derivedFrom !== undefined && (has(derivedFrom) || unclearFacts.includes(derivedFrom));
  return has(stated) && !unclearFacts.includes(stated) && !isMap;
}

function shownLinks(topology: Topology, links: readonly NamedLink[]): string {
  const shown = links.map((named) => shownLink(topology, named));
  if (shown.length === 1) return shown.join();
  return `${shown.length} links (${listOf(shown.map((each) => each.replace(/^the link /, '')))})`;
}

/** An entry that the user can paste, whatever the switches are called. */
function eachAdvice(
  topology: Topology,
  { link, cable }: NamedLink,
  { key, example }: { key: string; example: string },
) {
  const isPlainYaml = (name: string) => /^\p{L}[\p{L}\d_ .()+/-]*$/u.test(name) && !/^(?:null|true|false)$/i.test(name);
  const ends = link
    .map((end) => shownName(topology, end))
    .map((name) => (isPlainYaml(name) ? name : `'${name.replaceAll("'", "''")}'`));
  return `"each: [{link: [${[...ends, ...(cable ? [cable] : [])].join(', ')}], ${key}: ${example}}]"`;
}
