/** The user's input is wrong; the message names the file, the place and the mend. Exit code 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** This machine cannot run it; the message says what mends that. Exit code 3. */
export class MachineError extends Error {
  override readonly name = 'MachineError';
}
