import { homedir } from 'node:os';
import { join } from 'node:path';

/** The folder in which this user's commands keep what they can make again. */
export function ownCache(): string {
  const { IBCTL_CACHE, XDG_CACHE_HOME } = process.env;
  return IBCTL_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'ibctl');
}
