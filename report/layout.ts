import { InputError } from '../orchestrator/errors.js';
import {
  findIgnoringCase,
  KeyError,
  type KeyPath,
  pickName,
  quote,
  suggest,
} from '../orchestrator/scenario/document/key-error.js';
import { parseShape } from '../orchestrator/scenario/document/shape.js';
import { isFile, readDocument, type SourceDocument } from '../orchestrator/scenario/document/source-document.js';
import { type Baseline, valuesOfKey } from '../orchestrator/sweep/differences.js';
import type { SweepResult } from '../orchestrator/sweep/sweep-result.js';
import { relabelled } from './charts/relabelled.js';
import type { Chart } from './charts/series-chart.js';
import { type LayoutFile, layoutSchema } from './layout-file.js';
import { metricHeading } from './quantities.js';
import type { Table } from './tables/table.js';

/** A user's choice of labels, sizes and columns. It notes what the report has, so as to refuse what matches nothing. */
export class Layout {
  private readonly wishes: LayoutFile;
  /** The texts of each exhibit that a label could replace, by the exhibit's name. */
  private readonly seen = { charts: new Map<string, Set<string>>(), tables: new Map<string, Set<string>>() };
  private hasCases = false;

  private constructor(private readonly source?: SourceDocument) {
    this.wishes = this.locating(() => parseShape(layoutSchema, source?.value ?? {}, [], source?.spellingOf));
  }

  /** Without a file, a layout changes nothing. */
  static read(file?: string): Layout {
    if (file === undefined) return new Layout();
    if (!isFile(file)) throw new InputError(`--layout ${file}: no such file. Name a YAML file.`);
    try {
      return new Layout(readDocument(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The reader is that of scenarios, and gives one as its example.
      throw new InputError(error.message.replace(/The shortest scenario is .*/, 'A short layout is "width: 8.5cm".'));
    }
  }

  baseline({ keys, runs }: SweepResult): Baseline | undefined {
    this.hasCases = true;
    const [first, second] = Object.entries(this.wishes.baseline);
    return this.locating(() => {
      if (!first) return undefined;
      if (second) throw new KeyError(['baseline', second[0]], 'a baseline has one key. Keep one of the two.');
      const path = ['baseline', first[0]];
      const varying = keys.filter((key) => key !== 'part' && valuesOfKey(runs, key).length > 1);
      const key = pickName(first[0], varying, 'matrix key', path);
      return { key, value: pickName(first[1], valuesOfKey(runs, key), key, path) };
    });
  }

  chart(name: string, chart: Chart): Chart {
    const [key = name, own] = this.entry('charts', name) ?? [];
    const labelled = relabelled(chart, this.labeller('charts', name));
    if (distinctNames(labelled) < distinctNames(chart)) {
      const path = own && Object.keys(own.labels).length > 0 ? ['charts', key, 'labels'] : ['labels'];
      this.locating(() => {
        throw new KeyError(path, `these labels give two series or groups of ${name} one name. Make them differ.`);
      });
    }
    return {
      ...labelled,
      x: { ...labelled.x, title: own?.xTitle ?? labelled.x.title },
      y: { ...labelled.y, title: own?.yTitle ?? labelled.y.title },
      size: { width: own?.width ?? this.wishes.width, height: own?.height ?? this.wishes.height },
    };
  }

  /** `origins` are the headings that the chosen columns had before. */
  table(name: string, table: Table): { table: Table; origins: string[] } {
    if (!this.source) return { table, origins: table.columns };
    const [key = name, own] = this.entry('tables', name) ?? [];
    const chosen = this.locating(
      () =>
        own?.columns?.map((text, at) => columnOf(table, text, ['tables', key, 'columns', at])) ?? [
          ...table.columns.keys(),
        ],
    );
    const origins = chosen.map((column) => table.columns[column] ?? '');
    const label = this.labeller('tables', name);
    const keyColumns = [...chosen, Infinity].findIndex((column) => column >= (table.keyColumns ?? 1));
    const rows = table.rows.map((row) =>
      chosen.map((column) => row[column] ?? null).map((cell) => (typeof cell === 'string' ? label(cell) : cell)),
    );
    const title = own?.title ?? table.title;
    return {
      table: { ...table, title, columns: origins.map(label), keyColumns: Math.max(1, keyColumns), rows },
      origins,
    };
  }

  /** Once every exhibit has been laid out. A slip would otherwise leave the report as it was, and say nothing. */
  refuseUnused(): void {
    const { wishes, seen } = this;
    this.locating(() => {
      if (!this.hasCases && Object.keys(wishes.baseline).length > 0)
        throw new KeyError(['baseline'], 'only the report of a plain sweep compares cases. Leave this out.');
      for (const kind of ['charts', 'tables'] as const) {
        for (const [key, { labels }] of Object.entries(wishes[kind])) {
          const name = pickName(fileStem(key), [...seen[kind].keys()], kind.slice(0, -1), [kind, key]);
          refuseUnknownLabels(labels, [...(seen[kind].get(name) ?? [])], [kind, key]);
        }
      }
      const everywhere = [...seen.charts.values(), ...seen.tables.values()].flatMap((texts) => [...texts]);
      refuseUnknownLabels(wishes.labels, [...new Set(everywhere)], []);
    });
  }

  private entry<Kind extends 'charts' | 'tables'>(kind: Kind, name: string) {
    const entries = Object.entries(this.wishes[kind]) as [string, LayoutFile[Kind][string]][];
    return entries.find(([key]) => findIgnoringCase(fileStem(key), [name]));
  }

  /** Replaces a whole text, or else each name in one such as `hhc, controllers=3` or `hsw against hhc`. */
  private labeller(kind: 'charts' | 'tables', name: string): (text: string) => string {
    const labels = new Map(Object.entries({ ...this.wishes.labels, ...this.entry(kind, name)?.[1].labels }));
    const texts = new Set<string>();
    this.seen[kind].set(name, texts);
    const replace = (text: string) => {
      texts.add(text);
      return labels.get(text);
    };
    return (text) => {
      const byName = text
        .split(/(, | against )/)
        .map((piece, at) => (at % 2 === 0 ? (replace(piece) ?? piece) : piece));
      return replace(text) ?? byName.join('');
    };
  }

  private locating<Value>(read: () => Value): Value {
    return this.source ? this.source.locating(read) : read();
  }
}

/** Marks of one name would be drawn over each other. */
function distinctNames({ series }: Chart): number {
  const groups = series.flatMap(({ points }) => points.map(({ x }) => x));
  return new Set(series.map(({ name }) => name)).size + new Set(groups).size;
}

/** Ids may come from users' keys, so they are made safe as file names. */
export function fileStem(id: string): string {
  return id.replace(/[^\w-]+/g, '-').slice(0, 100);
}

/** By its heading, with or without the unit, or by its metric's path. */
function columnOf({ columns }: Table, text: string, path: KeyPath): number {
  const bare = columns.map((heading) => heading.replace(/ \([^()]*\)$/, ''));
  const heading = findIgnoringCase(text, columns) ?? findIgnoringCase(metricHeading(text), columns);
  return heading === undefined ? bare.indexOf(pickName(text, bare, 'column', path)) : columns.indexOf(heading);
}

function refuseUnknownLabels(labels: Record<string, string>, texts: string[], path: KeyPath): void {
  const unknown = Object.keys(labels).find((text) => !texts.includes(text));
  if (unknown === undefined) return;
  const names = texts.filter((text) => text.length <= 60 && !/^[-\d]/.test(text));
  throw new KeyError([...path, 'labels', unknown], `nothing is labelled ${quote(unknown)}. ${suggest(unknown, names)}`);
}
