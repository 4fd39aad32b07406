import type { ControllerEvent } from '../../protocols/controller-log.js';
import type { Scheme } from '../scheme.js';

/**
 * The scheme that a controller was told to run. It imports no other, since a controller's start is measured.
 * What a user's scheme throws from a hook or a timer ends the process, with one line that says where.
 */
export async function loadScheme(
  name: string,
  code: string | undefined,
  log: (event: ControllerEvent) => void,
): Promise<Scheme> {
  const exported = name.replace(/-(.)/g, (_, initial: string) => initial.toUpperCase());
  if (code === undefined) return (await import(`../${name}/${name}.js`))[exported];
  const { scheme, source } = (await import('./own-scheme.js')).ownScheme(code);
  process.on('uncaughtException', (error) => {
    console.error(source.threw(error) ? source.blame(error).message : error);
    process.exit(1);
  });
  // A plan that never returns can tell nothing itself, so the lab is told beforehand.
  const plan: Scheme['plan'] = (view, settings) => {
    log({ event: 'calling', member: 'plan' });
    const planned = scheme.plan(view, settings);
    log({ event: 'calling', member: null });
    return planned;
  };
  return { ...scheme, plan };
}
