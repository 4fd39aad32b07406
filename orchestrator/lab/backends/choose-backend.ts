import { InputError, MachineError } from '../../errors.js';
import { guestOf } from '../../scenario/keys/external-options.js';
import { keyThatNeedsUml } from '../../scenario/keys/lab-keys.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { BackendName } from '../lab.js';
import { describeUnmet } from './prerequisite.js';
import { findKernel } from './uml/kernel.js';
import { umlPrerequisites } from './uml/prerequisites.js';

export interface BackendWish {
  readonly backend?: BackendName;
  /** Without a `backend`, why uml is out of the question, as in "a folder that was begun on another backend". Then it is netns or else docker. */
  readonly realTimeFor?: string;
}

export async function umlCanRun(): Promise<boolean> {
  return findKernel() !== undefined && (await umlPrerequisites()).every(({ met }) => met);
}

async function requireUml(): Promise<true> {
  const unmet = describeUnmet(await umlPrerequisites());
  if (unmet) throw new MachineError(`The uml backend cannot run here:\n${unmet}`);
  return true;
}

/** Throws an `InputError` if a scenario asks for what the wished backend cannot give. */
export function checkBackend(scenario: Scenario, { backend, realTimeFor }: BackendWish): void {
  const key = keyThatNeedsUml(scenario);
  const other = backend === 'uml' ? undefined : backend ? `--backend ${backend}` : realTimeFor;
  if (key && other) {
    throw new InputError(
      `${scenario.name}: "${key === 'cpu' ? key : 'datapath: kernel'}" needs the uml backend, which ${other} rules out. ` +
        `Remove that key${backend ? ', or use --backend uml' : ''}.`,
    );
  }
  if (backend === 'uml' && scenario.slowdown !== 'auto') {
    throw new InputError(
      `${scenario.name}: "slowdown: ${scenario.slowdown}" is for netns and docker, since uml has an exact clock that ` +
        'needs no slowing. Add --set slowdown=auto, or leave out --backend uml.',
    );
  }
}

/** Whether a scenario is to run on uml. Throws a `MachineError` if it must and cannot. */
export async function choosesUml(scenario: Scenario, wish: BackendWish): Promise<boolean> {
  checkBackend(scenario, wish);
  const must = wish.backend === 'uml' || keyThatNeedsUml(scenario) !== undefined;
  // A controller that comes in an image need not be on the host, where uml would look for it.
  const wantsOther = wish.backend || wish.realTimeFor || scenario.slowdown !== 'auto' || guestOf(scenario)?.image;
  return must ? requireUml() : !wantsOther && umlCanRun();
}

/**
 * For a folder of many runs, which keeps to the kind of lab that it was begun on. `begunOnUml` is undefined for a new
 * one. Throws before anything starts if one of the scenarios cannot run there.
 */
export async function backendForFolder(
  scenarios: readonly Scenario[],
  backend: BackendName | undefined,
  begunOnUml: boolean | undefined,
): Promise<BackendWish & { readonly onUml: boolean }> {
  const realTimeFor = 'a folder that was begun on another backend';
  if (begunOnUml) await requireUml();
  let onUml = false;
  for (const scenario of scenarios)
    if (await choosesUml(scenario, { backend, ...(begunOnUml === false && { realTimeFor }) })) onUml = true;
  return { backend, onUml, ...(!onUml && { realTimeFor }) };
}
