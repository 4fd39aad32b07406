/** The network did not do what it should: the run's status is `failed`. */
export class RunFailure extends Error {}

export class Interrupted extends Error {
  override readonly name = 'AbortError';

  constructor() {
    super('interrupted by the user');
  }
}
