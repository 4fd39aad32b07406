import type { Draft, DraftEdge } from '../draft.js';
import { FileError } from '../file-error.js';
import { checkDraftSize } from '../limits.js';
import { AttributeReader, readNumber } from './attributes.js';
import { asText, field } from './json.js';

/** A network in Mininet's terms, whether MiniEdit saved it or a script built it. */
export interface MininetNetwork {
  readonly switches: readonly string[];
  /** Hosts and controllers. */
  readonly others: readonly string[];
  readonly links: readonly { source: string; target: string; options: unknown }[];
}

export function mininetDraft({ switches, others, links }: MininetNetwork, file: string): Draft {
  const outside = new Set(others);
  const between = links.filter(({ source, target }) => !outside.has(source) && !outside.has(target));
  checkDraftSize(file, switches.length, between.length);
  if (switches.length === 0) throw new FileError(file, 'this network has no switches. Add one');

  const reader = new AttributeReader();
  const edges = between.map(({ source, target, options }): DraftEdge => {
    const delay = field(options, 'delay');
    // Mininet hands the delay to tc, which takes a bare number for microseconds.
    const facts = reader.facts([
      [readNumber(delay) === undefined ? 'delay' : 'delay_us', delay],
      ['bw_mbps', field(options, 'bw')],
    ]);
    return { source, target, facts };
  });
  const { notes } = reader.remarks();
  if (between.length < links.length) {
    notes.push(`Dropped the hosts and their links (${links.length - between.length} in all).`);
  }
  if (between.some(({ options }) => field(options, 'loss') || field(options, 'jitter'))) {
    notes.push('Ignored the links\' loss and jitter. Set those under "links" in the scenario.');
  }
  return { nodes: switches.map((id) => ({ id })), edges, notes };
}

/** MiniEdit's nodes have their settings under `opts`, as no other JSON format's do. */
export function isMiniEdit(document: unknown): boolean {
  return ['switches', 'hosts'].some((key) => listOf(document, key).some((node) => field(node, 'opts') !== undefined));
}

export function readMiniEdit(document: unknown, file: string): Draft {
  const required = (value: unknown, key: string, place: string) => {
    const text = asText(field(value, key));
    if (text === undefined) throw new FileError(file, `${place} has no "${key}". Save the network again in MiniEdit`);
    return text;
  };
  const names = (key: string) =>
    listOf(document, key).map((node, index) =>
      required(field(node, 'opts'), 'hostname', `entry ${index + 1} of "${key}"`),
    );
  const links = listOf(document, 'links').map((link, index) => ({
    source: required(link, 'src', `link ${index + 1}`),
    target: required(link, 'dest', `link ${index + 1}`),
    options: field(link, 'opts'),
  }));
  return mininetDraft(
    { switches: names('switches'), others: [...names('hosts'), ...names('controllers')], links },
    file,
  );
}

function listOf(document: unknown, key: string): unknown[] {
  const list = field(document, key);
  return Array.isArray(list) ? list : [];
}
