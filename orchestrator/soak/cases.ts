import yaml from 'js-yaml';
import { pick, type Random, seededRandom, shuffle } from '../../topologies/random.js';
import { InputError } from '../errors.js';
import { eventDocument, scenarioDocument } from '../scenario/document/document.js';
import { parseSettings } from '../scenario/document/settings.js';
import { SourceDocument } from '../scenario/document/source-document.js';
import { resolveScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { drawSteps } from './faults.js';
import { between, drawNetwork } from './networks.js';
import { hangsByLossyLink, promisesOf, type Step } from './promises.js';
import { MOST_RUNS, type SoakSettings } from './settings.js';

/** A set-up without events, and what happens to it. */
export interface SoakCase {
  readonly setUp: Scenario;
  readonly steps: readonly Step[];
}

/** Entries repeat to be drawn more often. `{}` is the scheme's own resilience. */
const REPLICAS = [1, 3, 3, 3, 3, 5];
const RESILIENCE = [{}, {}, {}, {}, 'replication', { mode: 'replication', k: 2 }, 'restoration', 'protection', 'none'];
const DELAYS = ['0ms', '0ms', '1ms', '5ms'];
const TIMEOUT_S = 30;
/** TCP doubles its wait at each loss in a row, so one session across a lossy link can take 20 s to open. */
const OVER_LOSSY_LINK_MS = 270_000;
/**
 * The paper's 55 s of waiting would be most of a soak. They hold 50 s for RSTP to recover from a fault in the bootstrap,
 * so a run with such a fault is given those.
 */
const HSW = { name: 'hsw', options: { rstpTimer: '3s' }, recoveryMs: 50_000 };
/** With more switches, a few faults could leave only paths that are too long for a label. */
const AMARU = { name: 'amaru', mostSwitches: 14 };

/** Run number `run`, from 1. It depends on the settings and that number alone. The schemes and datapaths take turns. */
export function drawCase(settings: SoakSettings, run: number): SoakCase {
  const random = seededRandom(settings.seed * (MOST_RUNS + 1) + run);
  const { schemes, datapaths } = settings;
  const scheme = schemes[(run - 1) % schemes.length] as string;
  const datapath = datapaths[Math.floor((run - 1) / schemes.length) % datapaths.length];
  const setUp = drawSetUp(settings, { name: `soak-${settings.seed}-${run}`, scheme, datapath }, random);
  const steps = drawSteps(setUp, settings.faults, settings.steps, random);
  const needsRstpToRecover = scheme === HSW.name && steps.some(({ atMs }) => atMs !== undefined);
  const moreMs = (needsRstpToRecover ? HSW.recoveryMs : 0) + (hangsByLossyLink(setUp, steps) ? OVER_LOSSY_LINK_MS : 0);
  return { setUp: { ...setUp, timeoutMs: setUp.timeoutMs + moreMs }, steps };
}

/** The first of the drawn numbers of replicas and kinds of resilience that the scheme and `--set` allow. */
function drawSetUp(
  settings: SoakSettings,
  turn: Pick<Scenario, 'name' | 'scheme' | 'datapath'>,
  random: Random,
): Scenario {
  const { scheme } = turn;
  const set = parseSettings(settings.set);
  const own = Object.keys(set).find((key) => /^(?:events|scheme|domains)(?:\.|$)/i.test(key));
  if (own) throw new InputError(`--set ${own}: a soak decides this itself. See --schemes, --faults and --steps.`);
  const keys = {
    ...turn,
    topology: drawNetwork(
      random,
      Math.min(settings.maxSwitches, scheme === AMARU.name ? AMARU.mostSwitches : Infinity),
    ),
    options: scheme === HSW.name ? HSW.options : undefined,
    links: { delay: pick(random, DELAYS) },
    timeout: `${TIMEOUT_S}s`,
    seed: between(random, 0, 2 ** 31 - 1),
  };
  const resolve = (more: object) =>
    resolveScenario(new SourceDocument('soak', JSON.stringify({ ...keys, ...more })), { set });

  let refusal: InputError | undefined;
  const choices = REPLICAS.flatMap((replicas) => RESILIENCE.map((resilience) => ({ replicas, resilience })));
  for (const { replicas, resilience } of shuffle(random, choices)) {
    try {
      const { switches } = resolve({ controllers: replicas, resilience }).topology;
      // Replicas mostly have a switch each, and at times share one.
      const places = shuffle(random, random() < 0.2 ? [...switches, ...switches] : switches);
      return resolve({ controllers: places.slice(0, replicas), resilience });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  throw new InputError(`${scheme} cannot be soaked: ${refusal?.message.replace(/^soak(?::1:|,) /, '')}`);
}

/** The scenario file of a case, which expects all that was promised of its steps. */
export function caseText({ setUp, steps }: SoakCase): string {
  const expect = { ...setUp.expect, ...promisesOf(setUp, steps) };
  const document = { ...scenarioDocument(setUp), events: steps.map(eventDocument), expect };
  return yaml.dump(document, { flowLevel: 2, lineWidth: 120, noRefs: true, skipInvalid: true });
}

/** Read from its text, so that what runs is what a saved file replays. Throws `InputError` if the steps make no sense. */
export function caseScenario(soakCase: SoakCase): Scenario {
  return resolveScenario(new SourceDocument(soakCase.setUp.name, caseText(soakCase)));
}
