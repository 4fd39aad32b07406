import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { pack } from 'tar-stream';

interface Manifest {
  readonly version: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

/** The files that the images are built from. */
export interface BuildContext {
  /** Changes when any of them does. */
  readonly fingerprint: string;
  archive(): Readable;
}

/** Images hold only the packages that these folders import. */
const RUNS_IN_NODES = /^dist\/(controller|images|protocols|schemes)\//;
const NEVER_RUN = /\.([cm]?ts|map|md|node)$/;

const readManifest = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function listFiles(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.') && !NEVER_RUN.test(name))
    .flatMap((entry) => {
      const path = posix.join(folder, entry.name);
      return entry.isDirectory() ? listFiles(root, path) : [path];
    })
    .sort();
}

function findInstalled(name: string, from: string): string {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return realpathSync(folder);
  if (dirname(from) === from) throw new Error(`the package ${name} is not installed`);
  return findInstalled(name, dirname(from));
}

/**
 * Lays out the packages and all that they depend on as one `node_modules` tree, wherever the package manager put them.
 * Maps each place in that tree to the installed folder.
 */
export function layOutPackages(root: string, names: readonly string[]): Map<string, string> {
  const layout = new Map<string, string>();
  const queue = [{ scopes: [''], installed: root, names }];
  for (const { scopes, installed, names } of queue) {
    for (const name of names) {
      const source = findInstalled(name, installed);
      const places = scopes.map((scope) => posix.join(scope, 'node_modules', name));
      const visible = places.map((place) => layout.get(place)).find((folder) => folder !== undefined);
      if (visible === source) continue;
      const parents = visible === undefined ? [''] : scopes;
      const place = posix.join(parents[0] ?? '', 'node_modules', name);
      layout.set(place, source);
      const needs = Object.keys(readManifest(source).dependencies ?? {});
      queue.push({ scopes: [place, ...parents], installed: source, names: needs });
    }
  }
  return layout;
}

/** Takes everything from this installation, so nodes run the very code and packages that they would under netns. */
export function readBuildContext(root: string): BuildContext {
  // The images compile their own native programs, since the engine may be another kind of machine.
  const scripts = listFiles(root, 'dist').filter((path) => !/^dist\/(native\/|revision$)/.test(path));
  const paths = ['package.json', 'scripts/build-native', ...listFiles(root, 'images'), ...scripts];
  const files = new Map(paths.map((path) => [path, readFileSync(join(root, path))]));
  const nodeCode = [...files].flatMap(([path, content]) => (RUNS_IN_NODES.test(path) ? [content] : [])).join('\n');
  const isNamed = (name: string) => new RegExp(`['"]${name}['"/]`).test(nodeCode);
  const needed = Object.keys(readManifest(root).dependencies ?? {}).filter(isNamed);
  const packages = layOutPackages(root, needed);

  const hash = createHash('sha256');
  for (const [path, content] of files) hash.update(`${path} ${content.length}\n`).update(content);
  for (const [place, folder] of packages) hash.update(`${place} ${readManifest(folder).version}\n`);

  return {
    fingerprint: hash.digest('hex'),
    archive() {
      const archive = pack();
      const add = (name: string, content: Buffer) =>
        archive.entry({ name, mode: name.includes('/bin/') ? 0o755 : 0o644, mtime: new Date(0) }, content);
      for (const [path, content] of files) add(path, content);
      for (const [place, folder] of packages) {
        for (const path of listFiles(folder, '')) add(posix.join(place, path), readFileSync(join(folder, path)));
      }
      archive.finalize();
      return Readable.from(archive);
    },
  };
}
