import type { LinkFacts, Topology } from '../../topologies/graph.js';

type Asked = Partial<Record<'delay' | 'bandwidth' | 'loss', unknown>>;

const LINK_SETTINGS = [
  { key: 'delay', fact: 'delayMs', word: 'distance' },
  { key: 'bandwidth', fact: 'bitsPerSecond', word: 'file' },
  { key: 'loss', fact: 'lossPercent', word: 'file' },
] as const;

/** The topology, with notes on what its file holds and the run will not have, and with the `further` notes. */
export function withRunNotes(topology: Topology, links: Asked, further: readonly string[]): Topology {
  const { hosts, datapathIds, ports, linkFacts = [] } = topology;
  const notes = new Set(topology.notes);

  const unkept = [hosts?.length && 'hosts', datapathIds && 'datapath ids', ports?.length && 'port numbers'];
  const listed = new Intl.ListFormat('en-GB').format(unkept.filter((each) => typeof each === 'string'));
  if (listed) notes.add(`This run does not keep the topology's ${listed}.`);

  // Maps have delays and bandwidths as a matter of course. Where ports are numbered, someone has set up an experiment.
  const isMeant = (fact: keyof LinkFacts) =>
    (ports || fact === 'lossPercent') && linkFacts.some((facts) => facts[fact]);
  for (const { key, fact, word } of LINK_SETTINGS) {
    const note = `This run does not use the ${key} that the topology gives its links. For that, write "${key}: ${word}" under links.`;
    if (links[key] === undefined && isMeant(fact)) notes.add(note);
    // A stored scenario has the notes of its first run.
    if (links[key] === word) notes.delete(note);
  }
  for (const note of further) notes.add(note);
  const old = topology.notes ?? [];
  const isSame = notes.size === new Set(old).size && old.every((note) => notes.has(note));
  return isSame ? topology : { ...topology, notes: [...notes] };
}
