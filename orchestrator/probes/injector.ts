// Runs inside a switch: injector.js INTERVAL_MS FLOWS_JSON. Each round hands one probe of every flow to the flow table
// and prints the time, so line N is when the probes numbered N were sent. It ends on any input, or the end of input.
import { connect } from 'node:net';
import { decode, encode, MessageStream } from '../../protocols/openflow/codec.js';
import { output, Port } from '../../protocols/openflow/rule.js';
import { askToRunOnTime } from './priority.js';
import { encodeProbe, type ProbeFlow } from './probe.js';

const BRIDGE_SOCKET = '/run/openvswitch/br0.mgmt';

const intervalMs = Number(process.argv[2]);
const flows: ProbeFlow[] = JSON.parse(process.argv[3] ?? '');
const bridge = connect(BRIDGE_SOCKET);
const messages = new MessageStream();
const actions = [output(Port.table)];
let round = 0;
let timer: NodeJS.Timeout | undefined;

function sendRound(): void {
  const packetOuts = flows.map((flow) =>
    encode({ type: 'packet-out', inPort: flow.source.entry.inPort, actions, frame: encodeProbe(flow, round) }, round),
  );
  const sentAtMs = Number(process.hrtime.bigint()) / 1e6;
  bridge.write(Buffer.concat(packetOuts));
  process.stdout.write(`${sentAtMs}\n`);
  round++;
}

function end(): void {
  clearInterval(timer);
  process.stdin.destroy();
  bridge.end();
}

function fail(reason: string): void {
  process.stderr.write(`${reason}\n`);
  process.exitCode = 1;
  end();
}

askToRunOnTime();
bridge.write(encode({ type: 'hello' }, 0));
bridge.on('data', (chunk) => {
  for (const { xid, reply } of messages.push(chunk).map(decode)) {
    if (bridge.writableEnded) return;
    if (reply.type === 'error') fail(`the switch refused a probe: ${reply.name}`);
    else if (reply.type === 'echo-request') bridge.write(encode({ type: 'echo-reply', data: reply.data }, xid));
    else if (reply.type === 'hello') {
      timer = setInterval(sendRound, intervalMs);
      sendRound();
    }
  }
});
bridge.on('error', (error) => fail(error.message));
bridge.on('end', end);
process.stdin.on('data', end).on('end', end);
