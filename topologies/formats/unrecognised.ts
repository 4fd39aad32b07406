import { FileError } from '../file-error.js';

const FORMATS =
  'GML, GraphML, GEXF, node-link JSON, DOT, Pajek, SNDlib, Rocketfuel, REPETITA, BRITE, MiniEdit or containerlab';

export function unrecognised(file: string, reason: string, line?: number): FileError {
  const mend = `Use ${FORMATS}, or list one link a row under the header "source,target"`;
  return new FileError(file, `not recognised as a topology: ${reason}. ${mend}`, line);
}
