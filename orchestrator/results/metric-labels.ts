export interface MetricLabel {
  /** Short enough for a column or an axis. */
  readonly name: string;
  /** For a row of its own, where there is room. */
  readonly title: string;
  readonly unit: string | null;
  readonly meaning: string | null;
}

type Row = [path: string, name: string, title: string, unit: string | null, meaning: string];

// biome-ignore format: a table reads best with a row on each line
const ROWS: Row[] = [
  ['gbctMs', 'GBCT', 'Global bootstrapping (GBCT)', 'ms', 'First switch observed, until all hold their final control rules'],
  ['sessionsMs', 'All sessions', 'Every OpenFlow session open', 'ms', 'First switch observed, until the last has an OpenFlow session'],
  ['fto.mean', 'Mean FTO', 'Flow entries per switch (FTO)', 'entries', 'Flow entries per switch after convergence'],
  ['textMs', 'TEXT', 'Network extension (TEXT)', 'ms', 'An added switch observed, until it holds its control rules'],
  ['outside.readyMs', 'Ready', 'Controllers started to network ready', 'ms', 'Controllers started, until all sessions are open and the tables have last changed, as the lab saw it'],
  ['outside.stableMs', 'Tables stable', 'Controllers started to last table change', 'ms', 'Controllers started, until the last change of any table, as the lab saw it'],
  ['outside.sessionsMs', 'Sessions seen', 'Controllers started to all sessions', 'ms', 'Controllers started, until every switch has a session with every controller, as the lab saw it'],
  ['outageMs', 'Control outage', 'Longest control outage', 'ms', 'The longest gap in control-path probes, over all events'],
  ['dataOutageMs', 'Data outage', 'Longest data outage', 'ms', "The longest gap in probes on hosts' flows, over all events"],
  ['dataCongestionMs', 'Data congestion', 'Longest gap from congestion', 'ms', "The longest gap that full queues caused in hosts' flows, over all events"],
  ['flowSetupMs', 'Flow set-up', 'New flow set up', 'ms', "A new flow's first packet sent, until it arrives"],
  ['achievedLoad', 'Achieved load', 'Load on the links', null, 'What reached the loaded links, as a share of their bandwidth'],
  ['bfdFalseAlarms', 'BFD false alarms', 'False alarms of BFD', null, 'How often BFD reported a working link as failed'],
  ['leaderFailoverMs', 'Leader failover', 'Longest change of leader', 'ms', 'The longest change of leader, over all events'],
  ['settledMs', 'Settling time', 'Longest time to settle', 'ms', 'The longest time from an event until the network had settled'],
  ['longestSilenceMs', 'Longest silence', 'Longest silence between probes', 'ms', 'The longest time between two answers to control-path probes, over all events'],
  ['lostProbes', 'Lost probes', 'Probes without an answer', null, 'Control-path probes without an answer, over all events'],
  ['sessionsDropped', 'Sessions dropped', 'OpenFlow sessions dropped', null, 'OpenFlow sessions lost, over all events'],
  ['overhead.bootstrapFrames', 'Bootstrap frames', 'Frames during the bootstrap', null, 'Frames on all links between switches, until the tables were stable'],
  ['overhead.bootstrapBytes', 'Bootstrap bytes', 'Bytes during the bootstrap', null, 'Bytes on all links between switches, until the tables were stable'],
  ['overhead.idleFramesPerSecond', 'Idle frames', 'Frames a second at rest', 'frames/s', 'Frames a second on all links between switches, at rest'],
  ['fto.min', 'Least FTO', 'Fewest flow entries', 'entries', 'Flow entries in the emptiest switch'],
  ['fto.max', 'Greatest FTO', 'Most flow entries', 'entries', 'Flow entries in the fullest switch'],
  ['coldStartMs', 'Cold start', 'Controllers started to bootstrapped', 'ms', 'Controllers started, until the end of GBCT'],
  ['labUpMs', 'Lab up', 'Lab booted and wired', 'ms', 'Until all switches are booted and wired: in real time from the command, but in lab time on uml'],
];

/** By path, in order of importance: the papers' metrics first, and the lab's own cost last. */
export const METRIC_LABELS: ReadonlyMap<string, MetricLabel> = new Map(
  ROWS.map(([path, name, title, unit, meaning]) => [path, { name, title, unit, meaning }]),
);

/** A metric that the table lacks, such as a scheme's own, is named by its path. */
export function metricLabel(path: string): MetricLabel {
  const unit = path.endsWith('Ms') ? 'ms' : null;
  return METRIC_LABELS.get(path) ?? { name: path, title: inWords(path), unit, meaning: null };
}

function inWords(path: string): string {
  const last = path.slice(path.lastIndexOf('.') + 1);
  const words = last.replace(/Ms$/, '').replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
