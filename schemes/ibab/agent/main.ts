// The IBAB agent of a switch: main.js MAC raw|udp MISSED_ADVS. It prints `ready` once it listens for Advs.
import { startAgent } from './agent.js';

const [mac, reply, missedAdvs] = process.argv.slice(2);
if (mac === undefined || (reply !== 'raw' && reply !== 'udp') || !Number.isInteger(Number(missedAdvs))) {
  console.error('usage: main.js MAC raw|udp MISSED_ADVS');
  process.exit(2);
}

await startAgent(mac, reply, Number(missedAdvs));
process.stdout.write('ready\n');
