import { MachineError } from '../errors.js';

/** The error to give a user if `error` came from a disk without room. Nodes' logs pass on the message alone. */
export function fullDisk(error: unknown, directory: string): MachineError | undefined {
  if (!(error instanceof Error) || !/^(ENOSPC|EDQUOT)\b/.test(error.message)) return undefined;
  return new MachineError(`${directory}: the disk is full. Free some space, or name another folder with --out.`);
}
