import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { FileError, lineFinder, quoted } from './file-error.js';

/**
 * Reads a user's file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and ends its lines with `\n`.
 *
 * Bytes do not tell which legacy code page they are in. Such a file is read as Windows-1252 if only `#` comments
 * depend on the guess, or if it looks Western and the caller takes a `warn`ing to pass on; otherwise it is refused.
 */
export function readTextFile(path: string, maxBytes: number, warn?: (warning: string) => void): string {
  const bytes = readBytes(path, maxBytes);
  const text = withPlainLineEnds(decodeWide(path, bytes) ?? decodeNarrow(path, bytes, warn))
    .replace(/^\ufeff+/, '')
    .replace(STRING_END, '');
  if (text.includes('\0')) {
    const problem = 'this is not a text file. Unpack it, or export it as plain text in UTF-8';
    throw new FileError(path, problem, lineFinder(text)(text.indexOf('\0')));
  }
  return text;
}

/** A program in C, such as BRITE, may write a string's closing NUL at the end of a line. */
const STRING_END = /(?<!\0)\0$/gm;

const READ_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file. Check the path',
  ENOTDIR: 'no such file. Check the path',
  EACCES: 'permission denied. Make the file readable',
};

function readBytes(path: string, maxBytes: number): Buffer {
  try {
    // Looked at before it is opened, since opening a pipe waits for a writer and a device may never end.
    const stats = statSync(path);
    if (!stats.isFile()) {
      throw new FileError(
        path,
        `this is ${stats.isDirectory() ? 'a folder' : 'a pipe or device'}. Name a regular file`,
      );
    }
    if (stats.size > maxBytes) {
      const [size, limit] = [stats.size, maxBytes].map((bytes) => bytes.toLocaleString('en'));
      throw new FileError(path, `too large: ${size} bytes, and the limit is ${limit}. Check that it is the right file`);
    }
    return readFileSync(path);
  } catch (error) {
    if (error instanceof FileError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new FileError(path, READ_PROBLEMS[code] ?? `cannot be read (${message})`);
  }
}

function withPlainLineEnds(text: string): string {
  return text.includes('\r') ? withoutReturns(text) : text;
}

/** In place and byte by byte, since a replacement by pattern keeps a record of each of what may be millions of lines. */
function withoutReturns(text: string): string {
  const [RETURN, FEED] = [0x0d, 0x0a];
  const bytes = Buffer.from(text);
  let [length, returns] = [0, 0];
  for (let at = 0; at <= bytes.length; at++) {
    const byte = bytes[at];
    if (byte === RETURN) {
      returns++;
      continue;
    }
    for (; returns > 0; returns--) if (byte !== FEED) bytes[length++] = FEED;
    if (byte !== undefined) bytes[length++] = byte;
  }
  return bytes.toString('utf8', 0, length);
}

const WIDE_ENCODINGS = [
  { name: 'UTF-32LE', width: 4, unitAt: (bytes: Buffer, at: number) => bytes.readUInt32LE(at) },
  { name: 'UTF-32BE', width: 4, unitAt: (bytes: Buffer, at: number) => bytes.readUInt32BE(at) },
  { name: 'UTF-16LE', width: 2, unitAt: (bytes: Buffer, at: number) => bytes.readUInt16LE(at) },
  { name: 'UTF-16BE', width: 2, unitAt: (bytes: Buffer, at: number) => bytes.readUInt16BE(at) },
];
type WideEncoding = (typeof WIDE_ENCODINGS)[number];

/** Without a byte-order mark, the right width and byte order are those that reveal the most ASCII. */
function detectWideEncoding(bytes: Buffer): WideEncoding | undefined {
  const marked = WIDE_ENCODINGS.find(({ width, unitAt }) => bytes.length >= width && unitAt(bytes, 0) === 0xfeff);
  if (marked) return marked;
  const sample = bytes.subarray(0, 4096);
  let best: WideEncoding | undefined;
  let mostAsciiBytes = sample.length / 4;
  for (const encoding of WIDE_ENCODINGS) {
    let asciiBytes = 0;
    for (let at = 0; at + encoding.width <= sample.length; at += encoding.width) {
      const unit = encoding.unitAt(sample, at);
      if (unit >= 0x09 && unit < 0x7f) asciiBytes += encoding.width;
    }
    if (asciiBytes > mostAsciiBytes) [best, mostAsciiBytes] = [encoding, asciiBytes];
  }
  return best;
}

function decodeWide(path: string, bytes: Buffer): string | undefined {
  const encoding = detectWideEncoding(bytes);
  if (!encoding) return undefined;
  try {
    if (encoding.width === 2) return new TextDecoder(encoding.name, { fatal: true }).decode(bytes);
    const units = Uint32Array.from({ length: Math.ceil(bytes.length / 4) }, (_, at) => encoding.unitAt(bytes, 4 * at));
    let text = '';
    for (let at = 0; at < units.length; at += 4096) text += String.fromCodePoint(...units.subarray(at, at + 4096));
    return text;
  } catch {
    throw new FileError(path, `starts as ${encoding.name} but is cut short or damaged. Save it again as UTF-8`);
  }
}

const MAX_BYTES_TO_GUESS = 50_000;

function decodeNarrow(path: string, bytes: Buffer, warn?: (warning: string) => void): string {
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
  const certain = tryDecode(bytes, 'utf-8') ?? (declared && !/^utf/i.test(declared) && tryDecode(bytes, declared));
  if (typeof certain === 'string') return certain;

  const raw = withPlainLineEnds(bytes.toString('latin1'));
  if (raw.replace(STRING_END, '').includes('\0')) return raw;
  if (bytes.reduce((count, byte) => count + (byte >> 7), 0) > MAX_BYTES_TO_GUESS) {
    throw new FileError(path, 'this is not UTF-8, and its code page is unknown. Save the file as UTF-8');
  }
  const lineAt = lineFinder(raw);
  const lines: ReturnType<typeof guessLine>[] = [];
  const decoded = raw.replace(/^[^\n\x80-\xff]*[\x80-\xff].*/gm, (content, offset) => {
    const line = guessLine(content, lineAt(offset));
    lines.push(line);
    return line.text;
  });
  const inComment = (text: string) => /^(?:[\t -!#-&(-~]*[\t ])?#/.test(text);
  const doubtful = lines.filter(({ guessed, text }) => guessed && !inComment(text));
  const refused = doubtful.find(({ western }) => !western || !warn);
  if (refused) {
    const problem = `${quoted(refused.text.trim())} is not UTF-8, and its code page is unknown. Save the file as UTF-8`;
    throw new FileError(path, problem, refused.line);
  }
  if (doubtful[0]) {
    const { line, text } = doubtful[0];
    warn?.(
      `Not UTF-8, so read as Windows-1252: line ${line} is ${quoted(text.trim())}. If that is wrong, save it as UTF-8.`,
    );
  }
  return decoded;
}

/** `raw` has a character for each byte. What is valid UTF-8 stays so, as in a file edited with two programs. */
function guessLine(raw: string, line: number) {
  let [guessed, western] = [false, true];
  const text = raw.replace(/[\x80-\xff]+/g, (run) => {
    const bytes = Buffer.from(run, 'latin1');
    if (isUtf8(bytes)) return bytes.toString();
    guessed = true;
    // Accents come singly or in pairs; whole words of such bytes, or Shift JIS's lead bytes, are another script.
    if (run.length > 3 || /^[\x81-\x83]/.test(run)) western = false;
    return tryDecode(bytes, 'windows-1252') ?? run;
  });
  return { text, line, guessed, western };
}

function tryDecode(bytes: Buffer, encoding: string): string | undefined {
  try {
    // Streamed, because some Node releases take a short cut that reads Windows-1252 as Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}
