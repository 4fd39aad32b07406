import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { ControlPort } from '../../protocols/control-plane.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';
import type { Timers } from '../../protocols/timers.js';
import type { EventLog } from '../event-log.js';
import { EndedSessions } from './ended-sessions.js';
import { type Attention, RollCall } from './roll-call.js';
import { type Notice, Refusal, Session, SessionClosed } from './session.js';

const HANDSHAKE_TIMEOUT_MS = 20_000;

/** Whoever is master of the switches on this replica. */
export interface Master {
  adopt(session: Session): void;
  release(session: Session, timedOut: boolean): void;
  notice(session: Session, notice: Notice): void;
  /** Asked after `round`. */
  attentionTo(session: Session): Attention;
  /** Called before each roll call with the switches that answered the one before. */
  round(answered: ReadonlySet<string>): void;
}

/** Accepts switches' connections, keeps one live session for each, and is their slave until given a master. */
export class Switchboard {
  readonly sessions = new Map<string, Session>();
  readonly ended = new EndedSessions();
  private master: Master | undefined;
  private term = 0;
  private readonly timedOut = new WeakSet<Session>();
  private readonly rollCall: RollCall<Session>;

  constructor(
    private readonly log: EventLog,
    private readonly owns: (switchId: string) => boolean,
    private readonly timers: Pick<Timers, 'round' | 'sessionTimeout' | 'idleEcho'>,
    private readonly onSession: () => void,
    private readonly chosenIds = false,
  ) {
    this.rollCall = new RollCall(timers, log, (session) => {
      this.timedOut.add(session);
      session.close('echo requests went unanswered');
    });
  }

  async listen(tls: ControllerConfig['tls']): Promise<void> {
    const transports = new Map<string, Socket>();
    const peerOf = ({ remoteAddress, remotePort }: Socket) => `${remoteAddress}:${remotePort}`;
    const accept = (socket: Socket) => void this.accept(new Session(socket, transports.get(peerOf(socket))));
    const server: Server = tls
      ? createTlsServer({ ca: tls.ca, cert: tls.certificate, key: tls.key, requestCert: true, noDelay: true }, accept)
      : createServer(accept);
    server.on('connection', (transport) => {
      const peer = peerOf(transport);
      transports.set(peer, transport);
      transport.on('close', () => transports.get(peer) === transport && transports.delete(peer));
    });
    await once(server.listen({ host: '0.0.0.0', port: ControlPort.openflow, backlog: 1024 }), 'listening');
    this.round();
  }

  /** Something has changed in the network, so the next round asks every switch whether it is still there. */
  alert(): void {
    this.rollCall.alert();
  }

  lead(master: Master): void {
    this.master = master;
    for (const session of this.sessions.values()) master.adopt(session);
  }

  follow(term: number): void {
    const deposed = this.master !== undefined;
    this.master = undefined;
    this.term = term;
    this.alert();
    if (deposed) for (const session of this.sessions.values()) void this.becomeSlave(session);
  }

  private async accept(session: Session): Promise<void> {
    const deadline = setTimeout(() => session.close('no handshake'), HANDSHAKE_TIMEOUT_MS);
    try {
      await session.handshake(this.chosenIds);
      if (!this.owns(session.id)) throw new Error(`${session.id} is not one of this controller's switches`);
    } catch (error) {
      this.log({ event: 'warning', message: `OpenFlow handshake with ${session.ip}: ${(error as Error).message}` });
      return session.close('handshake failed');
    } finally {
      clearTimeout(deadline);
    }

    const present = this.sessions.get(session.id);
    // After an outage, TCP may still deliver the handshake of a connection that the switch has long given up.
    if (present && present.openedAt > session.openedAt) return session.close('the switch has a newer session');
    if (present) this.end(present, 'the switch connected anew');
    this.sessions.set(session.id, session);
    this.ended.forget(session.id);
    this.log({ event: 'session-up', switch: session.id });
    session.onNotice = (notice) => {
      if (notice.type === 'error')
        this.log({ event: 'warning', switch: session.id, message: `OpenFlow error ${notice.name}` });
      else this.master?.notice(session, notice);
    };
    this.onSession();
    if (this.master) this.master.adopt(session);
    else void this.becomeSlave(session);
    this.end(session, await session.closed);
  }

  private end(session: Session, reason: string): void {
    if (this.sessions.get(session.id) !== session) return;
    this.sessions.delete(session.id);
    this.ended.add(session);
    session.close(reason);
    this.log({ event: 'session-down', switch: session.id, reason });
    this.master?.release(session, this.timedOut.has(session));
  }

  private async becomeSlave(session: Session): Promise<void> {
    const request = (role: 'slave' | 'no-change', generation: number) =>
      session.ask({ type: 'role-request', role, generation }, 'role-reply');
    try {
      await request('slave', this.term).catch(async (error) => {
        if (!(error instanceof Refusal)) throw error;
        // The switch has heard of a later term than this replica has.
        const { generation } = await request('no-change', 0);
        if (!this.master) await request('slave', generation);
      });
    } catch (error) {
      if (error instanceof SessionClosed) return;
      this.log({ event: 'warning', switch: session.id, message: `slave role refused: ${(error as Error).message}` });
    }
  }

  private round(): void {
    this.master?.round(this.rollCall.answered);
    this.rollCall.call([...this.sessions.values()], (session) => this.master?.attentionTo(session) ?? 'following');
    setTimeout(() => this.round(), this.timers.round);
  }
}
