// Runs on a host: host-program.js PORTS. It listens on that many flow ports, and sends what its input tells it to.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { monotonicMs } from '../../../protocols/controller-log.js';
import { seededRandom } from '../../../topologies/random.js';
import { PAST_QUEUES } from '../../lab/links/shaping.js';
import {
  FIRST_FLOW_PORT,
  type HostOrder,
  type HostReport,
  type Series,
  type Sighting,
  type Stream,
  type Target,
} from './host-orders.js';

const HEADER_BYTES = 14 + 20 + 8;
const MARKED_BYTES = 12;
const REPORT_MS = 25;
/** After a longer stall the lost time is given up, which lowers the achieved load instead of making a burst. */
const CATCH_UP_MS = 50;

// Addresses are numeric, and the default look-up would put off every packet to a later tick.
const sender = createSocket({ type: 'udp4', lookup: (ip, _, found) => found(null, ip, 4) });
const sent: Sighting[] = [];
const arrived: Sighting[] = [];
const counts = { offered: 0, received: 0 };
const running = new Map<number, NodeJS.Timeout>();
let resting = false;
let reportTimer: NodeJS.Timeout | undefined;

function report(asked: boolean): void {
  clearTimeout(reportTimer);
  reportTimer = undefined;
  const line: HostReport = { asked, sent: sent.splice(0), arrived: arrived.splice(0), ...counts };
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

function note(sightings: Sighting[], mark: number, number: number): void {
  sightings.push([mark, number, monotonicMs()]);
  reportTimer ??= setTimeout(report, REPORT_MS, false);
}

function transmit(payload: Buffer, targets: readonly Target[], number: number): void {
  const target = targets[number % targets.length];
  if (target) sender.send(payload, target.port, target.ip);
}

function send({ mark, targets, intervalMs, burst = 1, count = Infinity, pastQueues }: Series): void {
  let number = 0;
  const next = () => {
    for (const last = Math.min(count, number + burst); number < last; number++) {
      const payload = Buffer.allocUnsafe(MARKED_BYTES);
      payload.writeUInt32BE(mark, 0);
      payload.writeUInt32BE(number, 4);
      payload.writeUInt32BE(pastQueues ? PAST_QUEUES : 0, 8);
      note(sent, mark, number);
      transmit(payload, targets, number);
    }
    if (number >= count) end(mark);
  };
  running.set(mark, setInterval(next, intervalMs));
  next();
}

function end(mark: number): void {
  clearInterval(running.get(mark));
  running.delete(mark);
}

function offer({ targets, framesPerSecond, frameBytes, seed }: Stream): void {
  const payload = Buffer.alloc(frameBytes - HEADER_BYTES);
  const random = seededRandom(seed);
  const gapMs = () => (-1000 * Math.log(1 - random())) / framesPerSecond;
  let due = monotonicMs() + gapMs();
  let number = 0;
  const sendDue = () => {
    if (resting) return;
    const now = monotonicMs();
    for (due = Math.max(due, now - CATCH_UP_MS); due <= now; due += gapMs()) {
      transmit(payload, targets, number++);
      counts.offered++;
    }
    setTimeout(sendDue, Math.ceil(due - now));
  };
  sendDue();
}

function receive(payload: Buffer): void {
  if (payload.length === MARKED_BYTES) note(arrived, payload.readUInt32BE(0), payload.readUInt32BE(4));
  else counts.received++;
}

const receivers = Array.from({ length: Number(process.argv[2]) }, (_, offset) =>
  createSocket('udp4', receive).bind(FIRST_FLOW_PORT + offset),
);
await Promise.all(receivers.map((socket) => once(socket, 'listening')));
// A host whose switch has no power cannot send, and goes on trying.
sender.on('error', () => {}).bind();

createInterface({ input: process.stdin })
  .on('line', (line) => {
    const order: HostOrder = JSON.parse(line);
    if (order.order === 'send') send(order.series);
    else if (order.order === 'end') end(order.mark);
    else if (order.order === 'offer') offer(order.stream);
    else if (order.order === 'rest') resting = true;
    else report(true);
  })
  .on('close', () => process.exit());
