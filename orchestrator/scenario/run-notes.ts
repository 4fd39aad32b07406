import type { LinkFacts, Topology } from '../../topologies/graph.js';
import { assumedBandwidth } from './hosts.js';
import { formatBandwidth } from './keys/link-units.js';
import { type FileWords, isExperiment } from './keys/links-from-file.js';
import type { Scenario } from './scenario.js';

const LINK_SETTINGS = [
  { key: 'delay', fact: 'delayMs', word: 'distance' },
  { key: 'bandwidth', fact: 'bitsPerSecond', word: 'file' },
  { key: 'loss', fact: 'lossPercent', word: 'file' },
] as const;

/** The topology, with notes on what its file offers and the scenario has not asked for, and with the `further` notes. */
export function withRunNotes(topology: Topology, links: FileWords, further: readonly string[]): Topology {
  const notes = new Set(topology.notes);
  const cables = [...(topology.linkFacts ?? []), ...(topology.hosts ?? []).map(({ link }) => link)];
  const isMeant = (fact: keyof LinkFacts) =>
    (isExperiment(topology) || fact === 'lossPercent') && cables.some((facts) => facts?.[fact]);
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

/** Where a run's hosts are not what the scenario or its topology might lead one to expect. */
export function hostNotes(scenario: Scenario): string[] {
  const bandwidth = assumedBandwidth(scenario);
  return [
    ...(scenario.topology.hosts?.length && !scenario.hosts
      ? [`To use the hosts in the topology's file, write "hosts: file". This run does not use them.`]
      : []),
    ...(bandwidth === undefined
      ? []
      : [
          `To choose the speed of a host's cable, give it a "bandwidth" under hosts. Hosts' cables without a bandwidth ` +
            `carry ${formatBandwidth(bandwidth)}/s, so that no command sends without limit.`,
        ]),
  ];
}
