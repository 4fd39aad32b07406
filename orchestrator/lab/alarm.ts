/** Carries the first fault that breaks a lab to whoever waits on it. */
export class Alarm {
  private reject: ((error: Error) => void) | undefined;
  readonly broken = new Promise<never>((_, reject) => {
    this.reject = reject;
  });

  constructor() {
    this.broken.catch(() => 'a caller need not listen');
  }

  readonly raise = (reason: string): void => this.reject?.(new Error(reason));

  /** What dies from now on is meant to. */
  disarm(): void {
    this.reject = undefined;
  }
}
