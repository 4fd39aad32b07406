import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { BuildFailure, BuildOptions } from 'esbuild';
import { SchemeError, withSourceMap } from '../../schemes/loading/scheme-source.js';

export interface Bundle {
  /** With an inline source map, whose paths are absolute. */
  readonly code: string;
  /** The user's files that went into it, from the first one on. */
  readonly inputs: readonly string[];
  readonly exports: readonly string[];
}

/** Holds ibctl's own modules. */
const OWN_FOLDER = fileURLToPath(new URL('../../', import.meta.url));
const ownFile = (name: string) => `${OWN_FOLDER}schemes/${name}.js`;
const API = { 'ibctl/scheme': ownFile('index'), 'ibctl/scheme/agent': ownFile('agent') };
const require = createRequire(import.meta.url);

const isBuildFailure = (error: unknown): error is BuildFailure => error instanceof Error && 'errors' in error;

/** Runs esbuild, which is loaded only now. Throws a `SchemeError` with the place of the first mistake. */
export function build(folder: string, subject: string, options: BuildOptions) {
  const { buildSync }: typeof import('esbuild') = require('esbuild');
  try {
    return buildSync({
      platform: 'node',
      target: 'node20',
      logLevel: 'silent',
      ...options,
      absWorkingDir: folder,
      outfile: 'bundle.js',
      bundle: true,
      write: false,
      metafile: true,
    });
  } catch (error) {
    const first = isBuildFailure(error) ? error.errors[0] : undefined;
    if (!first) throw error;
    const at = first.location?.file === '<stdin>' ? null : first.location;
    const place = at ? `${resolve(folder, at.file)}:${at.line}:${at.column + 1}` : subject;
    throw new SchemeError(`${place}: ${first.text}`);
  }
}

function bundle(file: string, options: BuildOptions): Bundle {
  const folder = dirname(file);
  const { outputFiles, metafile } = build(folder, file, {
    ...(!options.stdin && { entryPoints: [file] }),
    ...options,
    sourcemap: 'external',
  });
  const textOf = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const map: { sources: string[] } = JSON.parse(textOf('.js.map'));
  const sources = map.sources.map((source) => fileURLToPath(new URL(source, pathToFileURL(file))));
  const inputs = new Set(Object.values(metafile.outputs).flatMap(({ entryPoint }) => entryPoint ?? []));
  for (const input of inputs) {
    for (const { path, original, external } of metafile.inputs[input]?.imports ?? [])
      if (!external && !Object.hasOwn(API, original ?? '')) inputs.add(path);
  }
  return {
    code: withSourceMap(textOf('.js'), { ...map, sources: sources.length > 0 ? sources : [file] }),
    inputs: [...inputs].map((input) => resolve(folder, input)),
    exports: Object.values(metafile.outputs).flatMap(({ exports }) => exports),
  };
}

/** Leaves `ibctl/scheme` to whoever runs it. CommonJS, because that alone can be run synchronously on Node 20. */
export function bundleScheme(file: string): Bundle {
  return bundle(file, {
    format: 'cjs',
    external: Object.keys(API),
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(file)) },
  });
}

/** An ES module that needs nothing but Node: it holds what it uses of `ibctl/scheme`. */
export function bundleProgram(file: string, preamble = '', stdin?: BuildOptions['stdin']): Bundle {
  // Packages in CommonJS ask for Node's modules with `require`.
  const require = "const require = (await import('node:module')).createRequire(import.meta.url);";
  return bundle(file, {
    format: 'esm',
    alias: API,
    stdin,
    banner: { js: `${require}${preamble}` },
    sourcesContent: false,
  });
}

/** Ends an agent with one line that says where it threw: in the user's own code, if that was under way. */
const AGENT_PREAMBLE = `process.on('uncaughtException', (error) => {
  const own = ${JSON.stringify(['schemes/', 'protocols/'].map((folder) => OWN_FOLDER + folder))};
  const places = [...String(error?.stack).matchAll(/[ (](\\/[^()\\n]+:\\d+:\\d+)\\)?$/gm)].map(([, place]) => place);
  const place = places.find((each) => !own.some((folder) => each.startsWith(folder)));
  console.error((place ? place + ': ' : '') + 'the agent threw ' + error);
  process.exit(1);
});`.replace(/\n\s*/g, ' ');

/** The whole program of an agent. One from `defineAgent` gets the code that connects it to its switch. */
export function bundleAgent(file: string): Bundle & { readonly definesAgent: boolean } {
  const plain = bundleProgram(file, AGENT_PREAMBLE);
  if (!/(?<!function )\bdefineAgent\d*\(/.test(plain.code)) return { ...plain, definesAgent: false };
  if (!plain.exports.includes('default'))
    throw new SchemeError(`${file}: export the agent, as in: export default defineAgent(...)`);
  const contents = `import agent from ${JSON.stringify(file)};
    import { runAgent } from ${JSON.stringify(ownFile('agents/run-agent'))};
    await runAgent(agent);`;
  const { code } = bundleProgram(file, AGENT_PREAMBLE, { contents, resolveDir: dirname(file) });
  return { ...plain, code, definesAgent: true };
}
