import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { ownScheme, type SchemeFile } from '../../schemes/loading/own-scheme.js';
import { SchemeError } from '../../schemes/loading/scheme-source.js';
import { schemes } from '../../schemes/registry.js';
import { packageRoot } from '../installation.js';
import { build, bundleAgent, bundleScheme } from './bundle.js';
import { finishesWithin } from './time-limit.js';

const LOADING_SECONDS = 20;
const SOURCE_ENDING = /\.[cm]?[jt]s$/i;
const PACKAGE_NAME = /^(@[\w.-]+\/)?\w[\w.-]*/;

/** A scheme that is built in later does not take its name from a user's scheme that has it already. */
const RESERVED_NAMES = ['hhc', 'hsw', 'dhcp43', 'ibab', 'wave', 'external'];

export const isFreeName = (name: string): boolean => ![...schemes.keys(), 'external'].includes(name.toLowerCase());

const isFile = (path: string) => existsSync(path) && statSync(path).isFile();

/** Looks where Node would from the scenario's folder, and then beside ibctl, for a package installed as it was. */
function packageEntry(specifier: string, folder: string): string | undefined {
  const name = PACKAGE_NAME.exec(specifier)?.[0];
  if (name === undefined) return undefined;
  const places = [...(createRequire(join(folder, '/')).resolve.paths(name) ?? []), dirname(packageRoot)];
  if (!places.some((place) => existsSync(join(place, name, 'package.json')))) return undefined;
  const stdin = { contents: `import ${JSON.stringify(specifier)};`, resolveDir: folder };
  const { metafile } = build(folder, specifier, {
    stdin,
    nodePaths: places,
    external: ['ibctl/scheme'],
    format: 'esm',
    ignoreAnnotations: true,
  });
  const entry = metafile.inputs['<stdin>']?.imports[0];
  return entry && !entry.external ? resolve(folder, entry.path) : undefined;
}

function locate(text: string, folder: string): string | undefined {
  const path = resolve(folder, text);
  const isPath = isAbsolute(text) || text.startsWith('.');
  if ((isPath || SOURCE_ENDING.test(text)) && isFile(path)) {
    if (SOURCE_ENDING.test(path)) return realpathSync(path);
    throw new SchemeError(`${path}: a scheme's file must end in .ts or .js.`);
  }
  const entry = isPath ? undefined : packageEntry(text, folder);
  if (entry !== undefined || !(isPath || SOURCE_ENDING.test(text))) return entry;
  const meant = ['.ts', '.js', '/scheme.ts'].find((ending) => isFile(path + ending));
  const mend = meant ? `Did you mean ${text.replace(/\/$/, '')}${meant}?` : '"ibctl scheme new DIR" writes one.';
  throw new SchemeError(`there is no scheme file ${path}. ${mend}`);
}

function digestOf(files: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of files) if (existsSync(file)) hash.update(readFileSync(file));
  return hash.digest('hex');
}

function read(path: string): { file: SchemeFile; inputs: readonly string[] } {
  const { code, inputs: own } = bundleScheme(path);
  if (!finishesWithin(1000 * LOADING_SECONDS, () => ownScheme(code)))
    throw new SchemeError(
      `${path}: look for an endless loop outside its functions. It has not loaded within ${LOADING_SECONDS} s.`,
    );
  const { scheme, source } = ownScheme(code);
  const { name } = scheme;
  if (RESERVED_NAMES.includes(name.toLowerCase()))
    throw source.fault('name', `the name ${name} is taken by a built-in scheme. Choose another.`);

  const agentPath = scheme.agent && resolve(dirname(path), scheme.agent.file);
  if (agentPath && !isFile(agentPath)) throw source.fault('agent', `there is no agent file ${agentPath}.`);
  const agent = agentPath ? bundleAgent(agentPath) : undefined;
  const inputs = [...new Set([...own, ...(agent?.inputs ?? [])])];
  return {
    file: {
      path,
      name,
      digest: digestOf(inputs),
      code,
      ...(agent && { agentCode: agent.code, definesAgent: agent.definesAgent }),
    },
    inputs,
  };
}

/** A sweep asks for the same scheme once for each of its runs. */
const known = new Map<string, ReturnType<typeof read>>();

/**
 * Bundles and runs the file or the package that a scenario in `folder` names as its scheme. Undefined if the text is no
 * path and no such package is installed. Throws `SchemeError`.
 */
export function readSchemeFile(text: string, folder: string): SchemeFile | undefined {
  const path = locate(text, resolve(folder));
  if (path === undefined) return undefined;
  let found = known.get(path);
  if (!found || digestOf(found.inputs) !== found.file.digest) found = read(path);
  known.set(path, found);
  return found.file;
}
