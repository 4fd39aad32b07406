/** Stops a timer. */
export type Cancel = () => void;

/** The lab's time, in milliseconds. A leader's timers end when it is deposed. */
export interface Clock {
  /** From some moment in the past, which differs between nodes. */
  now(): number;
  after(ms: number, action: () => void): Cancel;
  /** The first time is after `ms`. */
  every(ms: number, action: () => void): Cancel;
  /** Never resolves once the leader is deposed, which ends whatever awaited it. */
  sleep(ms: number): Promise<void>;
}

export interface UdpAddress {
  readonly ip: string;
  readonly port: number;
}

export interface UdpSocket {
  /** A datagram that cannot leave is like one that is lost. Resolves when the kernel has taken or refused it. */
  send(payload: Buffer | string, to: UdpAddress & { readonly ttl?: number }): Promise<void>;
  /** What was given to `send` still leaves. */
  close(): void;
}

export type DatagramListener = (payload: Buffer, from: UdpAddress) => void;

export interface CommandResult {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** What a scheme may use of the machine that it runs on, be that a controller's or a switch. */
export interface Machine {
  readonly clock: Clock;
  /** The listener hears broadcasts too: on a switch also its own, and on a controller not. Port 0 is any free one. */
  openUdp(port: number, listener?: DatagramListener): UdpSocket;
  /** Runs a program without a shell. One that cannot be started has the exit code 127. */
  run(command: readonly string[], input?: string): Promise<CommandResult>;
}
