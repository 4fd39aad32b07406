import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import type { z } from 'zod';
import { schemeOf } from '../../schemes/registry.js';
import type { Topology } from '../../topologies/graph.js';
import { InputError } from '../errors.js';
import { refuseHopeless, refuseRepeatedLinks } from './contradictions.js';
import { findIgnoringCase, isMapping, KeyError, type KeyPath, quote } from './document/key-error.js';
import { parseSettings, type Settings, settingPath, spellingWith, withSetting } from './document/settings.js';
import { parseShape, type Spelling } from './document/shape.js';
import { isFile, readDocument, SourceDocument } from './document/source-document.js';
import { checkFormat } from './document/stored-result.js';
import { EventValidator } from './event-validator.js';
import { numberedHosts } from './hosts.js';
import { controllerNames, readControllers } from './keys/controller-keys.js';
import { checkDomains, readDomains, readDomainTree } from './keys/domain-keys.js';
import { readEvents } from './keys/events.js';
import { readExpectations, refuseProbeBounds } from './keys/expect-key.js';
import { checkExternal, isExternal, readExternal, refuseBuiltInKeys } from './keys/external-keys.js';
import { readHosts } from './keys/host-keys.js';
import { readLabSettings } from './keys/lab-keys.js';
import { readLinks } from './keys/link-keys.js';
import { withFilesLoss } from './keys/links-from-file.js';
import { readScheme } from './keys/scheme-keys.js';
import { readTopology } from './keys/topology-key.js';
import { readDataPlane } from './keys/traffic-keys.js';
import { qualityFinder } from './link-quality.js';
import { refuseNetwork } from './network-refusal.js';
import { withRunNotes } from './run-notes.js';
import type { Scenario } from './scenario.js';
import { scenarioSchema } from './schema.js';
import type { SpeltOut } from './switch-names.js';

const DEFAULT_TIMEOUT_MS = 60_000;

export { readDocument, SourceDocument };

export interface ResolveOptions {
  /** Top-level keys that are not the scenario's, such as a sweep's `matrix`. */
  readonly ignore?: readonly string[];
  readonly set?: Settings;
  /** Where the document gives the value of a key of `set`, so that a mistake in it gets that line. */
  readonly setFrom?: (key: string) => KeyPath | undefined;
}

/** Reads a scenario file, a bundled scenario or the scenario in a `result.json`, with `KEY=VALUE` overrides. */
export function loadScenario(fileOrName: string, overrides: readonly string[] = []): Scenario {
  const source = readDocument(fileOrName);
  const typed = parseSettings(overrides);
  const settings = Object.entries(typed).map(([key, value]) => {
    // A path typed on the command line is the shell's, and not relative to the scenario.
    const isLocal = typeof value === 'string' && isShellPath(key.toLowerCase(), value);
    return [key, isLocal ? resolve(value) : value];
  });
  return resolveScenario(source, { set: { ...typed, ...Object.fromEntries(settings) } });
}

function isShellPath(key: string, text: string): boolean {
  return key === 'folder' || (isFile(text) && (key === 'topology' || (key === 'scheme' && /[./]/.test(text))));
}

export function resolveScenario(source: SourceDocument, options: ResolveOptions = {}): Scenario {
  const { ignore = [], set = {} } = options;
  const { format, scenario: recorded } = source.value;
  const isResult = format !== undefined && isMapping(recorded);
  if (isResult) checkFormat(source.file, format);
  try {
    let document: unknown = isResult ? recorded : source.value;
    for (const [key, value] of Object.entries(set)) document = withSetting(document, settingPath(key), value);
    // A key with nothing after it, as when all its items are commented out, is as good as absent.
    const entries = Object.entries(document as object).filter(
      ([key, value]) => value != null && !findIgnoringCase(key, ignore),
    );
    return readScenario(Object.fromEntries(entries), source, spellingWith(set, source.spellingOf), isResult);
  } catch (error) {
    if (!(error instanceof KeyError)) throw error;
    throw (
      blameSetting(error, source, options) ??
      source.error(isResult ? ['scenario', ...error.path] : error.path, error.message)
    );
  }
}

/** A stored scenario `hasRun`, and must open even if it would be refused today. */
function readScenario(
  document: Record<string, unknown>,
  source: SourceDocument,
  spelling: Spelling,
  hasRun: boolean,
): Scenario {
  const sweepKey = Object.keys(document).find((key) => findIgnoringCase(key, ['matrix', 'repetitions']));
  if (sweepKey) throw new KeyError([sweepKey], `${quote(sweepKey)} makes this a sweep. Run it with "ibctl sweep run".`);

  const written = parseShape(scenarioSchema, document, [], spelling);
  const external = isExternal(written.scheme);
  if (external) refuseBuiltInKeys(document);
  const folder = resolve(source.directory, written.folder ?? '');
  if (written.folder !== undefined && (!existsSync(folder) || isFile(folder))) {
    throw new KeyError(
      ['folder'],
      `there is no folder ${folder}. Say where the scenario's files are now, as in --set folder=DIR.`,
    );
  }
  const tree = readDomainTree(written);
  const network = [written.topology, written.domainTree, folder];
  const { topology, spelt } = readOnce(source, network, () => {
    const topology = tree?.topology ?? readTopology(written.topology, folder);
    const spelt: SpeltOut = { ...topology, namesFirst: typeof written.topology !== 'string' };
    return { topology, spelt };
  });
  const { controllers: ofDomains, ...domains } = readDomains({ ...written, ...tree }, spelt);
  const cluster = readControllers(written, spelt, ofDomains, external);
  const replicas = controllerNames(cluster.controllers);
  written.links = withFilesLoss(written.links, topology);
  const hasOthers = Boolean(written.traffic) || domains.domains.length > 0;
  const hosts = readHosts(written.hosts, { topology: spelt, links: written.links, controllers: replicas, hasOthers });
  const placed = written.traffic ? (written.traffic.hosts ?? topology.switches) : domains.peering.hosts;
  const nodes = { controllers: replicas, hosts: (hosts ?? numberedHosts(placed)).map(({ name }) => name) };
  const { links, events, notes, grown } = readOnce(source, [network, written.links, written.events, nodes], () =>
    readLinksAndEvents(written, spelt, nodes),
  );
  const choice = external
    ? readExternal(written.options, folder, spelling)
    : readScheme(written, ofDomains ? 1 : cluster.controllers.length, folder, spelling);
  const idleMs = external ? 0 : (schemeOf(choice).idleMs?.(choice.options) ?? 0);
  const scenario = {
    name: written.name ?? parse(source.file).name.slice(0, 100),
    folder,
    topology: withRunNotes(topology, written.links, notes),
    ...(hosts && { hosts }),
    ...choice,
    ...cluster,
    ...domains,
    ...readDataPlane(written, spelt, links, choice.resilience, hosts),
    timeoutMs: written.timeout ?? DEFAULT_TIMEOUT_MS + idleMs,
    ...readLabSettings(written),
    seed: written.seed ?? randomInt(2 ** 31),
    events,
    ...(!written.probes && { probes: false as const }),
    expect: readExpectations(written.expect, events),
  };
  if (!written.probes) refuseProbeBounds(scenario.expect);
  if (external) checkExternal(scenario, written);
  checkDomains(scenario, written);
  if (!hasRun) {
    refuseRepeatedLinks(written.links.each, grown, ['links', 'each']);
    refuseRepeatedLinks(written.peering?.latencies ?? [], spelt, ['peering', 'latencies']);
    refuseHopeless(scenario);
    if (!external) refuseNetwork(scenario);
  }
  return scenario;
}

const alreadyRead = new WeakMap<SourceDocument, Map<string, unknown>>();

/** The cases of a sweep come from one document, and thousands of them may have the same large network. */
function readOnce<Part>(source: SourceDocument, inputs: readonly unknown[], read: () => Part): Part {
  const known = alreadyRead.get(source) ?? new Map<string, unknown>();
  const key = JSON.stringify(inputs);
  if (!known.has(key)) alreadyRead.set(source, known.set(key, read()));
  return known.get(key) as Part;
}

/** Link settings may name links that events add, and events may change those settings, so events are read twice. */
function readLinksAndEvents(
  written: z.output<typeof scenarioSchema>,
  topology: Topology,
  { controllers, hosts }: Record<'controllers' | 'hosts', string[]>,
) {
  const growth = new EventValidator(topology, controllers, undefined, undefined, hosts);
  readEvents(written.events, growth);
  const notes: string[] = [];
  const links = readLinks(written.links, growth.topology, notes);
  return {
    notes,
    grown: growth.topology,
    links,
    events: readEvents(
      written.events,
      new EventValidator(topology, controllers, undefined, qualityFinder(links), hosts),
    ),
  };
}

/** The error for a mistake that lies in one of the settings, and so not on the line of the value that it replaced. */
function blameSetting(
  error: KeyError,
  source: SourceDocument,
  { set = {}, setFrom }: ResolveOptions,
): InputError | undefined {
  const overlaps = (key: string) =>
    error.path.length > 0 &&
    settingPath(key).every(
      (part, index) => index >= error.path.length || findIgnoringCase(part, [String(error.path[index])]),
    );
  const key = Object.keys(set).findLast(overlaps);
  if (key === undefined) return undefined;
  const origin = setFrom?.(key);
  if (origin) return source.error(origin, error.message);
  return new InputError(`${source.file}, with ${key} set to ${quote(set[key])}: ${error.message}`);
}
