import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { compileFunction } from 'node:vm';
import * as agentApi from '../agent.js';
import * as api from '../index.js';

/** A mistake in a user's scheme. The message begins with its file and line. */
export class SchemeError extends Error {
  override readonly name = 'SchemeError';
}

const MAP_COMMENT = '//# sourceMappingURL=data:application/json;base64,';
const API = new Map<string, object>([
  ['ibctl/scheme', api],
  ['ibctl/scheme/agent', agentApi],
]);
const requireBuiltIn = createRequire(import.meta.url);
let bundles = 0;

/** A user's scheme as one CommonJS bundle with an inline source map, which tells where in their files a thing is. */
export class SchemeSource {
  /** What stack traces call the bundle. */
  private readonly label = `ibctl-scheme-${++bundles}`;

  constructor(private readonly code: string) {}

  /** Runs the bundle. It gets this installation's `ibctl/scheme`, so nothing need resolve where the user wrote it. */
  defaultExport(): unknown {
    const module: { exports: { default?: unknown; __esModule?: boolean } } = { exports: {} };
    const require = (name: string) => API.get(name) ?? requireBuiltIn(name);
    const run = compileFunction(this.code, ['module', 'exports', 'require'], { filename: this.label });
    run(module, module.exports, require);
    return module.exports.__esModule ? module.exports.default : module.exports;
  }

  /** Whether the scheme's code was under way when this was thrown. */
  threw(thrown: unknown): boolean {
    return thrown instanceof SchemeError || this.positionOf(thrown) !== undefined;
  }

  /** Places what was thrown at the scheme's innermost line, or else at the member that was called. */
  blame(thrown: unknown, member?: string): SchemeError {
    if (thrown instanceof SchemeError) return thrown;
    const position = this.positionOf(thrown);
    const entry = position && new SourceMap(this.map()).findEntry(position.line - 1, position.column - 1);
    const place =
      !entry || !('originalSource' in entry)
        ? this.placeOf(member)
        : `${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
    return new SchemeError(`${place}: ${member ?? 'the scheme'} threw ${String(thrown)}`, { cause: thrown });
  }

  /** An error at the line that defines a member. */
  fault(member: string | undefined, message: string): SchemeError {
    return new SchemeError(`${this.placeOf(member)}: ${message}`);
  }

  private placeOf(member = ''): string {
    const { sources, sourcesContent } = this.map();
    // A bundle ends with the file that it was made from.
    const lines = sourcesContent.at(-1)?.split(/\r\n?|\n/) ?? [];
    const defines = /^\w+$/.test(member) ? [new RegExp(`(^|[{,])\\s*(async )?${member}\\s*([:(,]|$)`)] : [];
    const found = [...defines, /defineScheme\s*[(<]/, /export default|module\.exports/]
      .map((pattern) => lines.findLastIndex((line) => pattern.test(line)))
      .find((index) => index >= 0);
    return `${sources.at(-1)}:${(found ?? 0) + 1}`;
  }

  private positionOf(thrown: unknown): { line: number; column: number } | undefined {
    const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
    const [, line, column] = new RegExp(`${this.label}:(\\d+):(\\d+)`).exec(stack) ?? [];
    return line === undefined ? undefined : { line: Number(line), column: Number(column) };
  }

  private map(): SourceMapPayload {
    const encoded = this.code.slice(this.code.lastIndexOf(MAP_COMMENT) + MAP_COMMENT.length);
    return JSON.parse(Buffer.from(encoded, 'base64').toString());
  }
}

/** The form in which a bundle carries its source map. */
export function withSourceMap(code: string, map: object): string {
  return `${code}\n${MAP_COMMENT}${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
}
