// Holds the manual against itself and against the code. It starts no lab and asks no web site.
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { program } from '../cli/program.js';
import { writeStarter } from '../orchestrator/own-scheme/starter.js';
import { parseShape } from '../orchestrator/scenario/document/shape.js';
import { resolveScenario, SourceDocument } from '../orchestrator/scenario/load.js';
import { scenarioJsonSchema } from '../orchestrator/scenario/schema.js';
import { loadStudy } from '../orchestrator/study/study.js';
import { SWEEP_KEYS } from '../orchestrator/sweep/matrix.js';
import { resolveSweep } from '../orchestrator/sweep/sweep-file.js';
import { layoutSchema } from '../report/layout-file.js';
import { scratchFolder } from '../test/made-up-sweep.js';
import { codeBlocks, codeSpans, localLinks, ROOT, read, sections } from './markdown.fixture.js';

const filesIn = (folder) => readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name}`);
const PAGES = ['README.md', ...filesIn('docs').filter((path) => path.endsWith('.md'))];
const hasMoved = (path) => path.endsWith('.md') && read(path).startsWith('This page has moved');
const words = (text) => codeSpans(text).flatMap((span) => span.match(/[\w-]+/g) ?? []);

function faultOf({ path, anchor }) {
  if (!existsSync(ROOT + path)) return 'there is no such file';
  if (hasMoved(path)) return 'that page has moved';
  if (anchor && !sections(read(path)).some((section) => section.anchor === anchor)) return 'there is no such heading';
}

describe('links', () => {
  test('anchors are spelt as GitHub spells them', () => {
    const text = '# `li-2021`: [ibab](ibab.md)\n```sh\n# a comment\n```\n## An agent †\n## Keys\n## Keys\n';
    expect(sections(text).map(({ anchor }) => anchor)).toEqual(['li-2021-ibab', 'an-agent-', 'keys', 'keys-1']);
  });

  test('a wrong file, a wrong anchor and an old path are found', () => {
    const text = '[a](nowhere.md) [b](#nowhere) ![c](clock.md) [d](../README.md) `[e](code)` [f](https://example.org)';
    expect(localLinks('docs/README.md', text).map(faultOf)).toEqual([
      'there is no such file',
      'there is no such heading',
      'that page has moved',
      undefined,
    ]);
  });

  test('every link leads to a file, and every anchor to a heading', () => {
    const broken = PAGES.flatMap((page) =>
      localLinks(page, read(page))
        .filter(faultOf)
        .map((link) => `${page}: ${link.written}: ${faultOf(link)}`),
    );
    expect(broken).toEqual([]);
  });

  test('the index lists every page', () => {
    const listed = [
      'README.md',
      'docs/README.md',
      ...localLinks('docs/README.md', read('docs/README.md')).map(({ path }) => path),
    ];
    expect(PAGES.filter((page) => !hasMoved(page) && !listed.includes(page))).toEqual([]);
  });

  test('the pages that comments and messages name exist', () => {
    const named = JSON.parse(read('tsconfig.json'))
      .include.filter((entry) => !entry.endsWith('.ts'))
      .flatMap(filesIn)
      .filter((file) => /\.(ts|c|h)$/.test(file))
      .flatMap((file) =>
        [...read(file).matchAll(/(?<![\w/])(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)].map(([, path, anchor]) => ({
          file,
          path,
          anchor,
        })),
      );
    expect(named).not.toEqual([]);
    expect(named.filter(faultOf)).toEqual([]);
  });
});

describe('examples', () => {
  const examples = PAGES.flatMap((page) =>
    codeBlocks(read(page))
      .filter(({ info }) => /^ya?ml$/.test(info))
      .map((block) => ({ page, ...block })),
  );

  /** Holds what a reader of the page has by then: the starter scheme, and the files that the page had them save. */
  function readersFolder(page, line) {
    const folder = scratchFolder();
    writeStarter(join(folder, 'mine'));
    cpSync(`${ROOT}examples/os-ken`, folder, { recursive: true });
    for (const block of codeBlocks(read(page))) {
      if (!block.savedAs || block.line > line) continue;
      mkdirSync(dirname(join(folder, block.savedAs)), { recursive: true });
      writeFileSync(join(folder, block.savedAs), block.code);
    }
    return folder;
  }

  test.each(examples)('$page:$line is valid', ({ page, line, code, savedAs = 'example.yaml' }) => {
    const file = join(readersFolder(page, line), savedAs);
    const has = (key) => new RegExp(`^${key}:`, 'm').test(code);
    const validate = () => {
      if (savedAs.endsWith('.paper.yaml')) return loadStudy(file.replace('.paper', ''));
      if (has('charts')) return parseShape(layoutSchema, new SourceDocument(file, code).value);
      // An example may show only the keys that its section is about.
      const source = new SourceDocument(file, has('topology') ? code : `${code}topology: ring-16\n`);
      return SWEEP_KEYS.some(has) ? resolveSweep(source) : resolveScenario(source);
    };
    expect(validate).not.toThrow();
  });
});

describe('the reference of commands', () => {
  const leaves = (command, path) =>
    command.commands.length > 0
      ? command.commands.flatMap((child) => leaves(child, [...path, child.name()]))
      : [{ name: path.join(' '), flags: command.options.filter(({ hidden }) => !hidden).map(({ long }) => long) }];
  const commands = leaves(program, []);
  const commandIn = (text) => commands.find(({ name }) => `${text} `.startsWith(`${name} `));
  const described = sections(read('docs/reference/commands.md'))
    .map(({ heading, text }) => ({
      spans: codeSpans(heading),
      flags: words(text).filter((word) => /^--\w/.test(word)),
    }))
    .filter(({ spans }) => spans.length > 0);

  test.each(commands)('has a heading for $name, and its flags below that', ({ name, flags }) => {
    const section = described.find(({ spans }) => spans.some((span) => commandIn(span)?.name === name));
    expect(section, `no heading in commands.md has \`${name}\``).toBeDefined();
    expect(flags.filter((flag) => !section.flags.includes(flag))).toEqual([]);
  });

  test('has no heading for a command that is gone', () => {
    expect(described.flatMap(({ spans }) => spans).filter((span) => !commandIn(span))).toEqual([]);
  });

  test("the manual's command lines use only commands and flags that exist", () => {
    const lines = PAGES.flatMap((page) =>
      codeBlocks(read(page))
        .filter(({ info }) => /^(sh|console)\b/.test(info))
        .flatMap(({ code }) => [...code.matchAll(/(?:^|^\$ |&& )(?:sudo )?ibctl ([a-z][^#|&\n]*)/gm)])
        .map(([, line]) => ({ page, line: line.replace(/^(lab exec) .*/, '$1') })),
    );
    const isKnown = ({ line }) => {
      const flags = commandIn(line)?.flags;
      return flags && (line.match(/(?<= )--[\w-]+/g) ?? []).every((flag) => flag === '--help' || flags.includes(flag));
    };
    expect(lines).not.toEqual([]);
    expect(lines.filter((line) => !isKnown(line))).toEqual([]);
  });
});

describe('the reference of scenario keys', () => {
  const PAGE = 'docs/reference/scenarios.md';
  const sectionAt = ({ path, anchor }) =>
    anchor ? (sections(read(path)).find((section) => section.anchor === anchor)?.text ?? '') : read(path);

  /** The path of each key that a JSON Schema allows, at any depth. */
  const pathsIn = (schema, parents = []) =>
    Object.entries(typeof schema === 'object' ? (schema ?? {}) : {}).flatMap(([keyword, value]) =>
      keyword === 'properties'
        ? Object.entries(value).flatMap(([key, inner]) => [[...parents, key], ...pathsIn(inner, [...parents, key])])
        : pathsIn(value, parents),
    );
  const paths = pathsIn(scenarioJsonSchema());
  const topKeys = [...new Set(paths.map(([key]) => key))];
  const rows = sectionAt({ path: PAGE, anchor: 'keys' })
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((text) => ({ text, keys: codeSpans(text.split('|')[1]).map((span) => span.split('.')[0]) }));

  test('the table of keys has a row for each, and no others', () => {
    expect([...new Set(rows.flatMap(({ keys }) => keys))].sort()).toEqual(topKeys.toSorted());
  });

  test("each key inside a key is named in that key's row, or in a section that the row links to", () => {
    const missing = topKeys.flatMap((key) => {
      const own = rows.filter(({ keys }) => keys.includes(key)).map(({ text }) => text);
      const named = [...own, ...localLinks(PAGE, own.join('\n')).map(sectionAt)].flatMap(words);
      return paths.filter((path) => path[0] === key && !named.includes(path.at(-1))).map((path) => path.join('.'));
    });
    expect(paths).toContainEqual(['options', 'switch', 'failMode']);
    expect([...new Set(missing)]).toEqual([]);
  });
});
