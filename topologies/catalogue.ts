import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse } from 'node:path';
import { closest, distance } from 'fastest-levenshtein';
import { builtInTopology, listTopologies } from './built-ins.js';
import { foldName } from './draft.js';
import { FileError } from './file-error.js';
import { MININET_EXAMPLES, mininetTopology } from './formats/mininet-spec.js';
import type { Topology } from './graph.js';
import { readTopologyFile } from './topology-file.js';

export { type CatalogueEntry, listTopologies } from './built-ins.js';
export { placeControllers } from './placement.js';

/** A built-in name, a Mininet spec or a file, tried in that order and in any letter case. Throws `FileError`. */
export function resolveTopology(nameOrFile: string, baseDirectory: string): Topology {
  const text = nameOrFile.trim();
  if (text === '') throw new FileError('topology', 'the name is empty. Give one such as ring-16, or a file');
  const path = isAbsolute(text) ? text : join(baseDirectory, text);
  // A file may well be called tree,2,3.csv, which is no spec.
  const named = builtInTopology(text) ?? (/\.[a-z]+$/i.test(text) ? undefined : mininetTopology(text));
  if (named) return named;
  if (existsSync(path)) return readTopologyFile(path);

  const siblings = filesIn(dirname(path));
  const [respelt, ...rivals] = siblings.filter((name) => foldName(name) === foldName(basename(path)));
  if (respelt && rivals.length === 0) return readTopologyFile(join(dirname(path), respelt));

  const guess = suggest(text, siblings);
  const mend = guess ? `Did you mean ${guess}?` : '"ibctl topology list" shows the built-in names';
  throw new FileError(text, `no such built-in topology, and no file ${path}. ${mend}`);
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The built-in name, Mininet spec or neighbouring file that `text` is most likely a slip for. */
function suggest(text: string, siblings: string[]): string | undefined {
  // Keyed by what was meant to be typed: a name may lack its size, and a file its extension.
  const meanings = new Map<string, string>();
  const size = /\d+$/.exec(text)?.[0];
  for (const { name, example } of listTopologies()) {
    const sized = size ? name.replace('N', size) : example;
    meanings.set(sized, sized).set(name.replace('-N', ''), example);
  }
  const values = /,.*/.exec(text)?.[0];
  for (const example of MININET_EXAMPLES) {
    const spec = example.replace(/,.*/, (own) => values ?? own);
    meanings.set(spec, spec);
  }
  for (const name of siblings.filter((each) => /.\.(?!ya?ml$)\w+$/i.test(each))) {
    const file = join(dirname(text), name);
    meanings.set(foldName(name), file).set(foldName(parse(name).name), file);
  }
  const typed = foldName(basename(text));
  const nearest = closest(typed, [...meanings.keys()]);
  return distance(typed, nearest) <= Math.max(2, typed.length / 4) ? meanings.get(nearest) : undefined;
}
