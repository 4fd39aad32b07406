import { type Command, InvalidArgumentError, Option } from 'commander';
import type { BackendName } from '../orchestrator/lab/lab.js';

const BACKENDS: readonly BackendName[] = ['uml', 'netns', 'docker'];

export interface RunFlags {
  readonly out?: string;
  readonly json?: boolean;
  readonly backend?: BackendName;
  readonly set?: string[];
  readonly pcap?: boolean;
}

export function backendOption(): Option {
  return new Option('--backend <name>', 'where the lab is built (default: the first of these that can run it)')
    .choices(BACKENDS)
    .argParser((text) => {
      const backend = BACKENDS.find((name) => name === text.toLowerCase());
      if (!backend) throw new InvalidArgumentError(`Choose from ${BACKENDS.join(', ')}.`);
      return backend;
    });
}

/** Reads a flag that may be repeated. */
export const collect = (text: string, earlier: string[] = []) => [...earlier, text];

export function setOption(): Option {
  return new Option('--set <key=value>', 'override a key, as in resilience.k=2; may be repeated').argParser(collect);
}

/** The argument and flags of the commands that start a scenario. */
export function withRunOptions(command: Command): Command {
  return command
    .argument('<file>', "a scenario file, a bundled scenario's name, or an earlier run's result.json")
    .option('--out <dir>', 'the folder for the result (default: a new one under results/)')
    .option('--json', 'print JSON, and nothing else, on standard output')
    .addOption(backendOption())
    .addOption(setOption())
    .option('--pcap', 'save packet captures in the result folder');
}
