// The IBAB agent of a switch: main.js MAC raw|udp COOKIE. It prints `ready` once it listens for Advs.
import { setFlagsFromString } from 'node:v8';

const [mac, reply, cookie] = process.argv.slice(2);
if (mac === undefined || (reply !== 'raw' && reply !== 'udp') || !Number.isInteger(Number(cookie))) {
  console.error('usage: main.js MAC raw|udp COOKIE');
  process.exit(2);
}

// V8 would collect the garbage of loading 8 s later, in all agents at once and in the midst of a large bootstrap.
setFlagsFromString('--no-memory-reducer-for-small-heaps');
const { startAgent } = await import('./agent.js');
await startAgent(mac, reply, Number(cookie));
process.stdout.write('ready\n');
