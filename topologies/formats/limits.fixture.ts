import { MAX_FILE_BYTES, MAX_LINKS, MAX_SWITCHES } from '../limits.js';
import { sampleNetwork, WRITERS } from './writers.fixture.js';

/** A file as large as may be opened, whose middle is one piece over and over. */
function filled(head: string, piece: string, tail = '', bytesPerCharacter = 1): string {
  const room = MAX_FILE_BYTES / bytesPerCharacter - head.length - tail.length;
  return head + piece.repeat(Math.floor(room / piece.length)) + tail;
}

/** Files past a limit, for the benchmark of the readers: one link too many in each format, and the costliest fillings. */
export const OVERSIZED: Readonly<Record<string, () => string | Buffer>> = {
  ...Object.fromEntries(
    Object.entries(WRITERS).map(([format, { write }]) => [
      `${format}, one link too many`,
      () => write(sampleNetwork(MAX_SWITCHES, MAX_LINKS + 1, 1)).join('\n'),
    ]),
  ),
  'CSV, 4 million rows': () => filled('', 'a,b\n'),
  'CSV, with CRLF': () => filled('', 'a,b\r\n'),
  'CSV, in UTF-16': () => Buffer.from(filled('', 'a,b\r\n', '', 2), 'utf16le'),
  'CSV, in Latin-1': () => Buffer.from(filled('', 'ä,b\n'), 'latin1'),
  'CSV, one row': () => filled('', 'a,'),
  'CSV, empty lines': () => filled('a,b', '\n'),
  'GML, edges': () => filled('graph [\n', 'edge [ source 1 target 2 ]\n', ']'),
  'GML, keys': () => filled('graph [\n', 'a 1 ', ']'),
  'GraphML, edges': () => filled('<graphml><graph>', '<edge source="a" target="b"/>', '</graph></graphml>'),
  'GraphML, elements': () => filled('<graphml><graph>', '<a/>', '</graph></graphml>'),
  'JSON, links': () => filled('{"links": [', '[1,2],', '[1,2]]}'),
  'JSON, strings': () => filled('{"links": [', '""'),
  'JSON, keys': () => JSON.stringify(Object.fromEntries(Array.from({ length: 330_000 }, (_, key) => [`k${key}`, 1]))),
  'GML, entities': () => filled('graph [ node [ id 1 label "', '&amp;', '" ] ]'),
  'DOT, one chain': () => filled('graph { a', '--a', '}'),
  'DOT, statements': () => filled('graph { ', 'a--b;', '}'),
  'SNDlib text, links': () => filled('NODES (\n)\nLINKS (\n', 'L ( a b )\n', ')'),
  'Rocketfuel map, routers': () => filled('', '1 @a (1) -> <2> =a r0\n'),
  'containerlab, links': () => filled('topology:\n links:\n', ' - endpoints: [a:1, b:1]\n'),
};
