import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { Cancel, Clock, CommandResult, DatagramListener, Machine, UdpSocket } from './machine.js';

const NOT_STARTED = 127;
const RECEIVE_BUFFER = 1 << 20;
/** What the lab's nodes send with. */
const USUAL_TTL = 255;

/** Calls each of its members when the signal aborts. */
type Endings = Set<Cancel>;

function realClock(endings: Endings, signal?: AbortSignal): Clock {
  const start = (repeats: boolean) => (ms: number, action: () => void) => {
    if (signal?.aborted) return () => {};
    const cancel = () => {
      clearTimeout(timer);
      endings.delete(cancel);
    };
    const last = () => {
      cancel();
      action();
    };
    const timer = repeats ? setInterval(action, ms) : setTimeout(last, ms);
    endings.add(cancel);
    return cancel;
  };
  const after = start(false);
  return {
    now: () => performance.now(),
    after,
    every: start(true),
    sleep: (ms) => new Promise((resolve) => after(ms, resolve)),
  };
}

/**
 * Without a default route, only a socket's own address tells the kernel where a broadcast should leave. Such a socket
 * hears no broadcasts, so a second one does.
 */
function openUdp(port: number, ownIp: string | undefined, listener: DatagramListener | undefined): UdpSocket {
  const create = () =>
    createSocket({ type: 'udp4', reuseAddr: true, ...(listener && { recvBufferSize: RECEIVE_BUFFER }) });
  const sender = create().bind(port, ownIp);
  const sockets = listener && ownIp && port !== 0 ? [sender, create().bind(port)] : [sender];
  let isOpen = true;
  for (const socket of sockets) {
    // As when the cable is being replaced.
    socket.on('error', () => {});
    socket.on('message', (payload, from) => {
      if (isOpen && from.address !== ownIp) listener?.(payload, { ip: from.address, port: from.port });
    });
  }
  const isBound = once(sender, 'listening').then(
    () => {
      sender.setBroadcast(true);
      return true;
    },
    () => false,
  );
  let sending: Promise<unknown> = isBound;
  let lastTtl = USUAL_TTL;
  return {
    send(payload, { ip, port, ttl = USUAL_TTL }) {
      if (!isOpen) return Promise.resolve();
      // One at a time, since the TTL is the socket's.
      const sent = sending.then(async () => {
        if (!(await isBound)) return;
        if (ttl !== lastTtl) lastTtl = sender.setTTL(ttl);
        await new Promise((resolve) => sender.send(payload, port, ip, resolve));
      });
      sending = sent;
      return sent;
    },
    close() {
      if (isOpen) void sending.then(() => sockets.map((socket) => socket.close()));
      isOpen = false;
    },
  };
}

function run([program = '', ...args]: readonly string[], input = ''): Promise<CommandResult> {
  return new Promise((resolve) => {
    const child = execFile(program, args, (error, stdout, stderr) => {
      if (!error || typeof error.code === 'number') resolve({ exitCode: Number(error?.code ?? 0), stdout, stderr });
      else resolve({ exitCode: NOT_STARTED, stdout, stderr: stderr || error.message });
    });
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** `ownIp` is for a machine whose address never changes. Its timers and sockets end with `signal`. */
export function realMachine(ownIp?: string, signal?: AbortSignal): Machine {
  const endings: Endings = new Set();
  signal?.addEventListener('abort', () => {
    for (const end of endings) end();
  });
  return {
    clock: realClock(endings, signal),
    run,
    openUdp(port, listener) {
      const socket = openUdp(port, ownIp, listener);
      const close = () => {
        socket.close();
        endings.delete(close);
      };
      endings.add(close);
      if (signal?.aborted) close();
      return { send: socket.send, close };
    },
  };
}
