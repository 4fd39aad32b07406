import { basename, extname } from 'node:path';
import { type Draft, finishDraft } from './draft.js';
import { FileError } from './file-error.js';
import { readEdgeList } from './formats/edge-list.js';
import { readGml } from './formats/gml.js';
import { readGraphMl } from './formats/graphml.js';
import { readNodeLink } from './formats/node-link.js';
import type { Topology } from './graph.js';
import { MAX_FILE_BYTES } from './limits.js';
import { readTextFile } from './text-file.js';

interface Format {
  readonly extensions: readonly string[];
  readonly signature: RegExp;
  readonly read: (text: string, file: string) => Draft;
}

const FORMATS: readonly Format[] = [
  { extensions: ['.graphml', '.xml'], signature: /^\s*<(?:\?xml|graphml|!)/i, read: readGraphMl },
  { extensions: ['.json'], signature: /^\s*(?:\{\s*"|\[\s*[[{])/, read: readNodeLink },
  { extensions: ['.gml'], signature: /^[ \t]*graph\s*\[/im, read: readGml },
];

/** Any two words make a link, so these would be misread as edge lists rather than refused. */
const OTHER_FORMATS = ['.yaml', '.yml', '.dot', '.gv', '.py', '.net', '.adjlist', '.xls', '.xlsx', '.ods'];

/** Reads a topology file. Its content tells the format, or else its extension; what remains is an edge list. */
export function readTopologyFile(path: string): Topology {
  const extension = extname(path).toLowerCase();
  if (OTHER_FORMATS.includes(extension)) {
    const formats = 'GML, GraphML, node-link JSON, CSV or an edge list';
    throw new FileError(path, `${extension} files are not read as topologies. Export the network as ${formats}`);
  }
  const warnings: string[] = [];
  const text = readTextFile(path, MAX_FILE_BYTES, (warning) => warnings.push(warning));
  if (text.trim() === '') throw new FileError(path, 'the file is empty. Save the topology again');
  const format =
    FORMATS.find(({ signature }) => signature.test(text)) ??
    FORMATS.find(({ extensions }) => extensions.includes(extension));
  const draft = (format?.read ?? readEdgeList)(text, path);
  return finishDraft({ ...draft, notes: [...warnings, ...(draft.notes ?? [])] }, basename(path), path);
}
