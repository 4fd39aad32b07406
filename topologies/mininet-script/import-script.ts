import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { z } from 'zod';
import { finishDraft } from '../draft.js';
import { FileError, firstFew } from '../file-error.js';
import { mininetDraft } from '../formats/mininet-network.js';
import type { Topology } from '../graph.js';
import { MAX_FILE_BYTES } from '../limits.js';
import { readTextFile } from '../text-file.js';

/** Python is missing, or the script cannot be kept from root and the network here. It has not been run. */
export class ConfinementError extends Error {
  override readonly name = 'ConfinementError';
}

export interface ImportOptions {
  /** `NAME,ARGS` as for `mn --topo`. */
  readonly topo?: string;
  /** What the script finds in `sys.argv`, after its own name. */
  readonly scriptArguments?: readonly string[];
  readonly timeoutMs: number;
}

const line = z
  .int()
  .nullable()
  .transform((number) => number ?? undefined);
const settings = z.record(z.string(), z.string());
const end = z.object({ node: z.string(), port: z.string(), options: settings });
const role = z.enum(['switch', 'host', 'controller', 'other']);
const answerSchema = z.union([
  z.object({ problem: z.string(), line }),
  z.object({
    nodes: z.array(z.object({ name: z.string(), role, options: settings, line })),
    links: z.array(z.object({ ends: z.tuple([end, end]), line })),
    hasController: z.boolean(),
    ignoredCalls: z.array(z.string()),
    notes: z.array(z.string()),
  }),
]);

/** Each after those that it imports. */
const MODULES = ['recording', 'stand_in_topo', 'stand_in_net', 'stand_in', 'python_two', 'run_script'];

/** Loads the modules of the request, and then frees their names for the script's own. */
const LOADER = `
import json, sys, types
request = json.load(sys.stdin)
for name, source in request["modules"]:
    module = sys.modules[name] = types.ModuleType(name)
    exec(compile(source, name, "exec"), vars(module))
loaded = [sys.modules.pop(name) for name, _ in request["modules"]]
module.main(request)
`;

const READS_ARGUMENTS = /argv|argparse|optparse|getopt|docopt|click|typer|fire/;

const NOBODY = 65_534;

/** Runs a Mininet script, confined, against a stand-in for Mininet, and returns the topology that it builds. */
export async function importMininetScript(
  path: string,
  { topo, scriptArguments = [], timeoutMs }: ImportOptions,
): Promise<Topology> {
  const warnings: string[] = [];
  const source = readTextFile(path, MAX_FILE_BYTES, (warning) => warnings.push(warning));
  const root = dirname(createRequire(import.meta.url).resolve('ibctl/package.json'));
  // The script and the stand-in go in as text, since the user that runs them may have no right to read their files.
  const modules = MODULES.map((name) => [
    name,
    readFileSync(join(root, `topologies/mininet-script/${name}.py`), 'utf8'),
  ]);
  const python = (program: string) => [...confinement(), 'python3', '-B', '-c', program];
  const options = { env: environment(), extendEnv: false, reject: false, killSignal: 'SIGKILL' } as const;

  const trial = await execa('setpriv', python(''), { ...options, timeout: 30_000 });
  if (trial.failed) {
    throw new ConfinementError(
      `cannot run the script without root and without a network: ${trial.stderr || trial.originalMessage}\n` +
        'Install python3 and util-linux. Where only root may make namespaces, use sudo: the script still runs as you.',
    );
  }

  const run = await execa('setpriv', python(LOADER), {
    ...options,
    input: JSON.stringify({ modules, source, path: resolve(path), topo, arguments: scriptArguments }),
    stdio: ['pipe', 'ignore', 'ignore', 'pipe'],
    maxBuffer: MAX_FILE_BYTES,
    timeout: timeoutMs,
  });
  if (run.timedOut) {
    throw new FileError(
      path,
      `still running after ${timeoutMs / 1000} s. Look for an endless loop, or raise --timeout`,
    );
  }
  const answer = answerSchema.safeParse(parsed(run.stdio[3])).data;
  if (!answer)
    throw new FileError(path, 'it ended Python before its network was read. Keep to what builds the topology');
  if ('problem' in answer) throw new FileError(path, answer.problem, answer.line);
  const draft = mininetDraft(answer, path);
  const notes = [...warnings, ...answer.notes, ...(draft.notes ?? [])];
  if (answer.ignoredCalls.length > 0) notes.push(`Ignored the script's calls of ${firstFew(answer.ignoredCalls)}.`);
  if (scriptArguments.length > 0 && !READS_ARGUMENTS.test(source)) {
    notes.push('The script does not seem to read its arguments. Give those of a Topo as in --topo NAME,4.');
  }
  return finishDraft({ ...draft, notes }, basename(path), path);
}

/**
 * The arguments of `setpriv` that run a command in an empty network namespace, unable to gain privileges, and as the
 * first process of a PID namespace, so that all it starts ends with it. It ends with ibctl too.
 */
function confinement(): string[] {
  const unshare = ['--pdeathsig', 'KILL', 'unshare', '--net', '--pid', '--kill-child'];
  // A change of user clears the signal that --kill-child asked for.
  const setpriv = ['setpriv', '--no-new-privs', '--pdeathsig', 'KILL'];
  if (process.geteuid?.() !== 0) return [...unshare, '--map-current-user', ...setpriv];
  const [user, group] = [process.env.SUDO_UID, process.env.SUDO_GID].map((id) => Number(id) || NOBODY);
  // `env` looks for Python once root's rights are gone, and so passes over one that only root may run.
  return [...unshare, ...setpriv, `--reuid=${user}`, `--regid=${group}`, '--clear-groups', '--inh-caps=-all', 'env'];
}

/** What finds Python and its packages, and nothing that may be a secret. A fixed hash seed keeps the order of sets. */
function environment(): NodeJS.ProcessEnv {
  const { PATH, HOME, PYTHONPATH } = process.env;
  return { PATH, HOME, PYTHONPATH, LANG: 'C.UTF-8', PYTHONHASHSEED: '0', OPENBLAS_NUM_THREADS: '1' };
}

function parsed(json: unknown): unknown {
  try {
    return JSON.parse(String(json));
  } catch {
    return undefined;
  }
}
