import { Command } from 'commander';
import { describeEnvironment } from '../orchestrator/run/environment.js';
import { benchCommand, benchSchemes } from './bootstraps.js';
import { benchLab, benchScale } from './labs.js';

const PARTS: Record<string, (runs: number) => Promise<string>> = {
  command: benchCommand,
  schemes: benchSchemes,
  lab: benchLab,
  scale: benchScale,
};

const program = new Command('npm run bench --')
  .description('Measures ibctl on this machine, which should be otherwise idle. Figures are medians.')
  .argument('[parts...]', Object.keys(PARTS).join(', '))
  .option('--runs <count>', 'runs behind each figure', '3')
  .parse();
const runs = Number(program.opts().runs);
const names = program.args.length > 0 ? program.args : Object.keys(PARTS);
if (!Number.isInteger(runs) || runs < 1) program.error('--runs takes a whole number from 1.', { exitCode: 2 });
const parts = names.map((name) => PARTS[name] ?? program.error(`There is no part "${name}".`, { exitCode: 2 }));

const { cores, cpu, loadBefore } = describeEnvironment();
console.log(`${cores} cores of ${cpu}, load ${loadBefore.toFixed(1)}; median of ${runs} run(s)`);
for (const part of parts) console.log(`\n${await part(runs)}`);
