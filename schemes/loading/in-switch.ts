// The program of a built-in scheme's agent: in-switch.js SCHEME SETTINGS
import { runAgent } from '../agents/run-agent.js';

await runAgent((await import(`../${process.argv[2]}/agent.js`)).default);
