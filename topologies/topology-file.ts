import { basename, extname } from 'node:path';
import { type Draft, finishDraft } from './draft.js';
import { FileError, quoted } from './file-error.js';
import { readBrite } from './formats/brite.js';
import { readContainerlab } from './formats/containerlab.js';
import { readDot } from './formats/dot.js';
import { readEdgeList } from './formats/edge-list.js';
import { readGexf } from './formats/gexf.js';
import { readGml } from './formats/gml.js';
import { readGraphMl } from './formats/graphml.js';
import { parseJson } from './formats/json.js';
import { isMiniEdit, readMiniEdit } from './formats/miniedit.js';
import { readNodeLink } from './formats/node-link.js';
import { readPajek } from './formats/pajek.js';
import { readRepetita } from './formats/repetita.js';
import { readRocketfuelLinks, readRocketfuelMap } from './formats/rocketfuel.js';
import { readSndlibText, readSndlibXml } from './formats/sndlib.js';
import { unrecognised } from './formats/unrecognised.js';
import { descend, parseXml } from './formats/xml.js';
import type { Topology } from './graph.js';
import { MAX_ESCAPES, MAX_FILE_BYTES, partCounter } from './limits.js';
import { readTextFile } from './text-file.js';

interface Format {
  /** Tried on the file's opening, which has no comments, blank lines or indentation. */
  readonly signature: RegExp;
  /** They count only if no signature fits, so that a damaged file gets its own format's error. */
  readonly extensions?: readonly string[];
  readonly read: (text: string, file: string) => Draft;
}

/** Formats that are not read, but whose lines could pass for links. */
const foreign = (name: string, signature: RegExp): Format => ({
  signature,
  read: (_, file) => {
    throw unrecognised(file, `it looks like ${name}`);
  },
});

const FORMATS: readonly Format[] = [
  {
    signature: /^<(?:[?!]|[a-z][\w:]*(?:>\s*<|\s+[\w:]+\s*=)|graphml)/i,
    extensions: ['.graphml', '.xml', '.gexf'],
    read: readXml,
  },
  { signature: /^(?:\{\s*"|\[\s*[[{])/, extensions: ['.json', '.mn'], read: readJson },
  {
    signature: /^(?:strict\s+)?(?:di)?graph(?:\s*"[^"]*"|\s+[^\s{[]+)?\s*\{/i,
    extensions: ['.dot', '.gv'],
    read: readDot,
  },
  {
    signature: /^(?:from \S+ import |import [\w.]+(?:$|, | as )|class \w+ ?\(.*\):)/m,
    extensions: ['.py'],
    read: refuseScript,
  },
  { signature: /^graph\s*\[/im, extensions: ['.gml'], read: readGml },
  { signature: /^\?sndlib|^nodes\s*\($/im, read: readSndlibText },
  { signature: /^nodes(?:\s+\d+)?\nlabel\s+x\s+y/i, read: readRepetita },
  { signature: /^topology\s*:\s*\(\s*\d+\s+nodes/i, extensions: ['.brite'], read: readBrite },
  { signature: /^\d+[\t ]+@\S*\s[^>\n]{0,40}->/m, extensions: ['.cch'], read: readRocketfuelMap },
  { signature: /^\*(?:network|vertices)\b/i, read: readPajek },
  { signature: /^["']?topology["']?[\t ]*:/im, extensions: ['.yaml', '.yml'], read: readContainerlab },
  {
    signature: /^(?=[^\s,]+,\+[^\s,]+\s|\S+[\t ]+[^\s,]+,\+)\S+[\t ]+\S+[\t ]+[\d.]+$/m,
    extensions: ['.intra'],
    read: readRocketfuelLinks,
  },
  foreign('DIMACS', /^p \w+ \d+ \d+$/m),
  foreign('LEDA', /^LEDA\.GRAPH/),
  foreign('GT-ITM', /^GRAPH \(#nodes|^\* GraphBase/),
  foreign("REPETITA's demands", /^DEMANDS \d+\nlabel/i),
  foreign("the output of Mininet's net command", /^\S+ (?:lo: +)?\S+-eth\d+:\S+-eth\d+/m),
];

/** Reads a topology file. Its content tells the format; what fits none must look like a list of links. */
export function readTopologyFile(path: string): Topology {
  if (/\.(?:xlsx?|ods)$/i.test(path)) throw new FileError(path, 'spreadsheets are not read. Save the sheet as CSV');
  const warnings: string[] = [];
  const text = withoutFences(readTextFile(path, MAX_FILE_BYTES, (warning) => warnings.push(warning)));
  if (text.trim() === '') throw new FileError(path, 'the file is empty. Save the topology again');
  if (/^%%MatrixMarket/i.test(text)) throw unrecognised(path, 'it looks like Matrix Market');
  const count = partCounter(path, 'ampersands and backslashes', MAX_ESCAPES);
  for (const escapes = /[&\\]/g; escapes.test(text); ) count();
  const opening = openingOf(text);
  const format =
    FORMATS.find(({ signature }) => signature.test(opening)) ??
    FORMATS.find(({ extensions }) => extensions?.includes(extname(path).toLowerCase()));
  const draft = (format?.read ?? readEdgeList)(text, path);
  return finishDraft({ ...draft, notes: [...warnings, ...(draft.notes ?? [])] }, basename(path), path);
}

/** A file pasted from a web page may have brought Markdown's fences along. */
function withoutFences(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/```.*/, '').replace(/^``` *$/m, '') : text;
}

function openingOf(text: string): string {
  return text
    .slice(0, 65_536)
    .replace(/^[\t ]*(?:\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|(?:#|%|\/\/).*)/gm, '')
    .split('\n')
    .map((line) => line.trim().slice(0, 500))
    .filter(Boolean)
    .join('\n');
}

function readXml(text: string, file: string): Draft {
  const root = parseXml(text, file);
  if (root.tag === 'graphml') return readGraphMl(root, file);
  if (root.tag === 'gexf') return readGexf(root, file);
  if (descend(root, 'networkstructure')) return readSndlibXml(root, file);
  throw unrecognised(file, `this XML is ${quoted(`<${root.tag}>`)}, with no <graphml>, <gexf> or <networkStructure>`);
}

function readJson(text: string, file: string): Draft {
  const document = parseJson(text, file);
  return isMiniEdit(document) ? readMiniEdit(document, file) : readNodeLink(document, file);
}

function refuseScript(_: string, file: string): never {
  const mend = 'If it is a Mininet script that you trust, "ibctl topology import" runs it and writes a topology file';
  throw new FileError(file, `this is a Python program, and reading a topology never runs one. ${mend}`);
}
