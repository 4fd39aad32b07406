import { Command } from 'commander';
import { describeEnvironment } from '../orchestrator/run/environment.js';
import { benchAgreement, benchBackends } from './backends.js';
import { benchClock, benchDelay } from './clock.js';
import { benchLab, benchScale } from './labs.js';
import { benchPlanning } from './planning.js';
import { benchPrice } from './price.js';
import { benchReaders } from './readers.js';
import { benchCommand, benchRoundTrips, benchSchemes } from './schemes.js';
import { benchWatching } from './watching.js';

const PARTS: Record<string, (runs?: number) => Promise<string>> = {
  command: benchCommand,
  schemes: benchSchemes,
  'round-trips': benchRoundTrips,
  backends: benchBackends,
  agreement: benchAgreement,
  price: benchPrice,
  clock: benchClock,
  delay: benchDelay,
  watching: benchWatching,
  lab: benchLab,
  scale: benchScale,
  planning: benchPlanning,
  readers: benchReaders,
};

const program = new Command('npm run bench --')
  .description(
    'Measures ibctl on this machine, which should be otherwise idle. Figures are medians unless they say so.',
  )
  .argument('[parts...]', Object.keys(PARTS).join(', '))
  .option('--runs <count>', 'runs behind each figure (default: 10 for clock, 5 for price, else 3)', Number)
  .parse();
const { runs } = program.opts<{ runs?: number }>();
const names = program.args.length > 0 ? program.args : Object.keys(PARTS);
if (runs !== undefined && (!Number.isInteger(runs) || runs < 1))
  program.error('--runs takes a whole number from 1.', { exitCode: 2 });
const parts = names.map((name) => PARTS[name] ?? program.error(`There is no part "${name}".`, { exitCode: 2 }));

const { cores, cpu, loadBefore, revision } = describeEnvironment();
console.log(`${cores} cores of ${cpu}, load ${loadBefore.toFixed(1)}, commit ${revision ?? 'unknown'}`);
for (const part of parts) console.log(`\n${await part(runs)}`);
