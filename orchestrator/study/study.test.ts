import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fillFolder, scratchFolder } from '../../test/made-up-sweep.js';
import { resolveSweep } from '../sweep/sweep-file.js';
import { readSweep } from '../sweep/sweep-folder.js';
import { verdictText } from './claim-tables.js';
import { loadStudy, machineSettings } from './study.js';
import { readStudy, writePaper } from './study-folder.js';

const SWEEP = 'repetitions: 3\nmatrix: {topology: [line-4, line-8, line-12], controllers: [1, 3]}';
const HEAD = 'title: Made up\nquick: {only: [topology: line-4]}\n';

function load(paper) {
  const directory = scratchFolder();
  writeFileSync(join(directory, 'own.yaml'), SWEEP);
  writeFileSync(join(directory, 'own.paper.yaml'), HEAD + paper);
  return loadStudy(join(directory, 'own.yaml'));
}

/** GBCT is 100 ms a switch, and double with three controllers. TEXT is noise, and a session's time a square. */
function invent({ topology, controllers }, directory) {
  const size = topology.switches.length;
  const jitter = Number(directory.at(-1)) - 2;
  return {
    environment: { hostBound: false },
    metrics: {
      gbctMs: 100 * size * (controllers.length === 3 ? 2 : 1) + jitter,
      textMs: 500 + 100 * jitter + controllers.length + size,
      settledMs: 500 + size + 40 * (size - 8) * jitter,
      sessionsMs: size === 12 ? 900 : 100,
      fto: { mean: 40 },
    },
    switches: [
      ...topology.switches.map((_, at) => ({ hops: at + 1, sessionMs: (at + 1) ** 2 + jitter, scheme: {} })),
      { hops: 99, sessionMs: 0, added: true, scheme: {} },
    ],
    events: [{ steps: [1, 2, 3].map((count) => ({ cutOff: Array(count).fill('S1'), outageMs: 20 * count })) }],
  };
}

async function evaluate(paperText, selection = {}, inventor = invent) {
  const { source, paper } = load(paperText);
  const out = scratchFolder();
  await fillFolder(resolveSweep(source), out, inventor, { selection });
  writePaper(paper, out);
  return readStudy(await readSweep([out]));
}

const claim = (check) => `claims:\n  - {id: c, statement: s, source: p, ${check}}`;
const RATIOS = `tables:
  - id: t
    title: T
    metric: gbctMs
    where: {controllers: 3}
    over: {where: {controllers: 1}}
    rows: [{where: {topology: line-4}, paper: 2.2}, {where: {topology: line-8}, paper: 2.5}]
`;

describe('a claim', () => {
  const less = (metric, smaller, larger) =>
    `less: {metric: ${metric}, where: {controllers: ${smaller}}, than: {where: {controllers: ${larger}}}, by: [topology]}`;
  const trend = (shape, metric, x) => `trend: {shape: ${shape}, metric: ${metric}, x: ${x}, by: [controllers]}`;

  it.each([
    [less('gbctMs', 1, 3), 'holds', /3 of 3 \(line-4: 400 against 800, ratio 0.497 to 0.503;/],
    [less('gbctMs', 3, 1), 'does not hold', /Contradicted in 3 of 3/],
    [less('textMs', 1, 3), 'inconclusive', /ratio 0\.\d+ to 1\.\d+/],
    [less('textMs', 3, 1), 'inconclusive', /ratio 0\.\d+ to 1\.\d+/],
    [less('fto.mean', 1, 3), 'does not hold', /40 against 40/],
    [less('outageMs', 1, 3), 'inconclusive', /do not give what it needs/],
    [trend('linear', 'gbctMs', 'size'), 'holds', /controllers=1: slope 100 with R² 1;/],
    [trend('linear', 'fto.mean', 'size'), 'does not hold', /slope 0/],
    [trend('rising', 'settledMs', 'size'), 'inconclusive', /slope 1 ± 99.4/],
    [trend('steepening', 'settledMs', 'size'), 'inconclusive', /slope 1 ± 99.4 in the first/],
    [trend('flat', 'settledMs', 'size'), 'inconclusive', /from 504 ± /],
    [trend('linear', 'sessionsMs', 'size'), 'does not hold', /R² 0.75/],
    [trend('rising', 'gbctMs', 'depth'), 'holds', /3: slope 200/],
    [trend('rising', 'step.outageMs', 'step.cutOff'), 'holds', /slope 20/],
    [trend('steepening', 'switch.sessionMs', 'switch.hops'), 'holds', /slope 8 in the first half and 19/],
    [trend('steepening', 'gbctMs', 'size'), 'does not hold', /slope 100 in the first half and 100/],
    [trend('flat', 'textMs', 'topology'), 'holds', /from 505 ± 248 to 513 ± 248/],
    [
      trend('flat', 'gbctMs', 'topology'),
      'does not hold',
      /from 400 ± 2.48 to 1200 ± 2.48, highest − 1.25 × lowest = 700 ± 0.896/,
    ],
    ['trend: {shape: linear, metric: gbctMs, x: controllers}', 'inconclusive', /needs 3 values/],
    ['within: {metric: textMs, max: 600}', 'inconclusive', /^510 ± 248/],
    ['within: {metric: textMs, max: 400}', 'inconclusive', /^510 ± 248/],
    ['within: {metric: textMs, max: 600, always: true}', 'does not hold', /^405 to 615/],
    ['within: {metric: textMs, max: 700, always: true}', 'inconclusive', /with 18 seeds.* about 12 more runs/],
    ['within: {metric: textMs, max: 700, always: true, rarerThan: 0.2}', 'holds', /18 seeds, so under 15.4% of runs/],
    ['within: {metric: [fto.mean, fto.mean, -4], min: 76, max: 76}', 'holds', /^76/],
    ['within: {metric: step.outageMs, max: 50}', 'holds', /^40\.$/],
    ['within: {metric: step.outageMs, max: 50, always: true}', 'does not hold', /^20 to 60 with 18 seeds\.$/],
    ['within: {metric: gbctMs, unit: s, take: max, min: 3}', 'does not hold', /^2.4 ± 0.00248 s/],
    ['within: {metric: gbctMs, where: {controllers: 3}, minus: {where: {controllers: 1}}, min: 1}', 'holds', /^800/],
    ['matches: {table: t, tolerance: 0.25}', 'holds', /2 of 2/],
    ['matches: {table: t, tolerance: 0.15}', 'does not hold', /Contradicted in 1 of 2 \(line-8: 2 ± \S+ against 2.5\)/],
    ['untested: No grid.', 'not run', /^No grid\.$/],
    ['notTestable: No grid.', 'not testable', /^No grid\./],
    ['notTestable: No grid., within: {metric: fto.mean, max: 1}', 'not testable', /^No grid\. These runs give: 40\./],
  ])('%s: %s', async (check, verdict, evidence) => {
    const { claims } = await evaluate(RATIOS + claim(check));
    expect(claims).toMatchObject([{ verdict, evidence: expect.stringMatching(evidence) }]);
  });

  it.each([
    // Pooling the two spreads would call this a contradiction.
    [[6.465, 8.795], [3.33, 3.35], 'inconclusive', '7.63 against 3.34, ratio 0.319 to 16'],
    // No effect: the first is not smaller by as much as 5%.
    [[99.9, 100.1], [100.1, 99.9], 'does not hold', '100 against 100, ratio 0.994 to 1.01'],
    [[0, 2], [10, 12], 'holds', '1 against 11, difference -16.1 to -3.92'],
    [[9999, 9999], [10000, 10000], 'holds', '9999 against 10000, ratio 0.9999'],
  ])('that %j is less than %j shows the interval that decided', async (first, second, verdict, evidence) => {
    const sample = ({ controllers }, directory) => ({
      metrics: { gbctMs: (controllers.length === 1 ? first : second)[directory.at(-1) - 1] },
    });
    const only = [{ topology: 'line-4' }];
    const { claims } = await evaluate(claim(less('gbctMs', 1, 3)), { only, repetitions: 2 }, sample);
    expect(claims).toMatchObject([{ verdict, findings: [{ text: `line-4: ${evidence}` }] }]);
  });

  it('owns up to missing, failed and unrepeated runs', async () => {
    const failLong = (scenario, directory) =>
      scenario.topology.name === 'line-12' ? { status: 'failed' } : invent(scenario, directory);
    const { claims } = await evaluate(claim(less('gbctMs', 1, 3)), { repetitions: 1 }, failLong);
    expect(claims[0].evidence).toMatch(
      /Undecided in 2 of 2.*Only 6 of the 18 runs.*2 of its 6 runs failed.*noise is unknown/,
    );
  });

  const BOUND = 'within: {metric: gbctMs, max: 2000, always: true, rarerThan: 0.7, by: [topology]}';
  const longLines = (changes) => (scenario, directory) => ({
    ...invent(scenario, directory),
    ...(scenario.topology.name === 'line-12' && changes),
  });

  it.each([
    ['host-bound', { environment: { hostBound: true } }, /Borne out in 2 of 2.*Left out as host-bound: 6 of its 18/],
    ['cut short', { status: 'failed', metrics: {} }, /6 of its 18 runs failed, 6 before measuring/],
  ])('is neither refuted nor upheld while a case has only runs that were %s', async (_, changes, evidence) => {
    const { claims } = await evaluate(claim(BOUND), {}, longLines(changes));
    expect(claims).toMatchObject([{ verdict: 'inconclusive', evidence: expect.stringMatching(evidence), cause: null }]);
  });

  it.each([
    [{ slowdown: 16, host: { others: 0.16, stolen: 0 } }, 'does not hold', /stand for the paper's: 6 of its 18/],
    [{ slowdown: 16, host: { others: 0.16, stolen: 0.05 } }, 'inconclusive', /Left out as host-bound/],
    [{ slowdown: 8, host: { others: 0, stolen: 0 } }, 'inconclusive', /Left out as host-bound/],
  ])('of a paper that measured its CPUs, on two cores with %j: %s', async (clock, verdict, evidence) => {
    const environment = { hostBound: true, cores: 2, ...clock };
    const { claims } = await evaluate(`cpus: 32\n${claim(BOUND)}`, {}, longLines({ environment }));
    expect(claims).toMatchObject([{ verdict, evidence: expect.stringMatching(evidence) }]);
  });

  it('is not run without its cases, and partial with some of them', async () => {
    const only = [{ controllers: 1, topology: 'line-4' }];
    expect((await evaluate(claim(less('gbctMs', 1, 3)), { only })).claims).toMatchObject([{ verdict: 'not run' }]);
    const { claims } = await evaluate(claim(`${BOUND}, byConstruction: It waits.`), { only });
    expect(claims.map(verdictText)).toEqual(['holds, by construction, in the cases run']);
  });

  it.each([
    ['', 'Not established.'],
    [', cause: {in: set-up, because: The timer is short.}', 'Our set-up. The timer is short.'],
  ])('that does not hold gives its cause, or says that none is known', async (written, cause) => {
    expect((await evaluate(claim(BOUND + written))).claims).toMatchObject([{ verdict: 'does not hold', cause }]);
  });
});

describe('a study', () => {
  it("sets ours beside the paper's, and says what was left out", async () => {
    const { tables, leftOut } = await evaluate(RATIOS, { only: [{ topology: 'line-4' }], repetitions: 2 });
    expect(tables[0].rows).toEqual([
      ['line-4', 2, 2.2, -9, 2, 0.0159],
      ['line-8', null, 2.5, null, 0, null],
    ]);
    expect(leftOut).toEqual([
      '4 cases of the study, among them all with topology line-8, line-12.',
      '2 further repetitions of the cases that ran.',
    ]);
  });

  it('marks the rows that miss a claim’s tolerance', async () => {
    const [{ columns, rows }] = (await evaluate(RATIOS + claim('matches: {table: t, tolerance: 0.15}'))).tables;
    expect([columns, ...rows].map((row) => row.at(-1))).toEqual(['Within 15%', 'yes', 'no']);
  });

  it('gives the resolution of the outages that each figure, table and claim reads', async () => {
    const probed = ({ controllers }) => ({
      metrics: { outageMs: 20 },
      events: [{ outageMs: 20, probes: { intervalMs: 2 * controllers.length } }],
    });
    const paper = `figures: [{id: f, title: F, kind: bars, metric: outageMs, x: topology, yTitle: ms, series: [name: A]}]
tables: [{id: t, title: T, metric: outageMs, rows: [{where: {controllers: 1}, paper: 9}]}]
${claim('within: {metric: step.outageMs, where: {controllers: 3}, max: 50}')}`;
    const { figures, tables, claims } = await evaluate(paper, {}, probed);
    expect(
      [figures[0].note, tables[0].note, claims[0].evidence].map((text) => text.match(/resolution of (.*) ms/)[1]),
    ).toEqual(['2 to 6', '2', '6']);
  });

  it('leaves a repetition that lacks cases out of a mean over cases, but not out of a bound on every run', async () => {
    const slowest =
      'tables:\n  - {id: t, title: t, metric: gbctMs, take: max, rows: [{where: {controllers: 1}, paper: 1}]}\n';
    const { source, paper } = load(slowest + claim('within: {metric: gbctMs, max: 5000, always: true}'));
    const out = scratchFolder();
    await fillFolder(resolveSweep(source), out, invent, { selection: { repetitions: 1 } });
    const outlier = () => ({ environment: { hostBound: false }, metrics: { gbctMs: 9000 } });
    await fillFolder(resolveSweep(source), out, outlier, {
      selection: { only: [{ topology: 'line-4' }], repetitions: 2 },
    });
    writePaper(paper, out);
    const { tables, claims } = await readStudy(await readSweep([out]));
    expect(tables[0].rows[0][1]).toBe(1199);
    expect(claims[0].verdict).toBe('does not hold');
  });

  it('draws by distance, with repetitions and not switches as its sample', async () => {
    const { figures, tables } = await evaluate(`figures:
      - {id: f, title: F, kind: lines, metric: switch.sessionMs, x: switch.hops, yTitle: ms, table: true,
         series: [name: Ours], paper: [{name: Theirs, points: [[2, 7]]}]}`);
    const [ours, theirs] = figures[0].series;
    expect(ours.points).toHaveLength(12);
    expect(ours.points[1]).toMatchObject({ x: 2, y: 4, n: 3, high: expect.closeTo(4 + 4.303 / Math.sqrt(3), 2) });
    expect(theirs).toMatchObject({ source: 'paper', points: [{ x: 2, y: 7 }] });
    expect(tables[0].rows[1]).toEqual([2, 4, 7]);
  });

  it("stands for its paper's CPUs on any machine", () => {
    const factors = [2, 12, 64].map((cores) => machineSettings(load('cpus: 32').paper, cores).slowdown);
    expect(factors).toEqual([16, 3, 1]);
  });

  it.each([
    [{ systemCallUs: 300 }, 'holds', /^40\.$/],
    [{ systemCallUs: 30 }, 'not run', /at the fitted price of 0.3ms a system call. These runs give: 40/],
    [undefined, 'not run', /needs runs on uml/],
  ])("judges a claim about the paper's CPUs only at the fitted price: %j", async (exact, verdict, evidence) => {
    const paper = `price: {systemCall: 0.3ms, fittedTo: x}\n${claim('priced: true, within: {metric: fto.mean, max: 50}')}`;
    expect(machineSettings(load(paper).paper, 2, true)).toEqual({ 'cpu.systemCall': '0.3ms' });
    const priced = (...given) => ({ ...invent(...given), environment: { hostBound: false, exact } });
    const { claims } = await evaluate(paper, {}, priced);
    expect(claims).toMatchObject([{ verdict, evidence: expect.stringMatching(evidence) }]);
  });

  it.each([
    ['after its event', 'overloads: [controllers: 3]', 5, 'holds', /against 60000.*9 of its 18 runs never settled/],
    ['before its event', 'overloads: [controllers: 3]', null, 'inconclusive', /do not give what it needs/],
    ['where the paper has no overload', '', 5, 'inconclusive', /9 of its 18 runs failed, 9 before measuring/],
  ])('takes a run that never settled %s for what it measured', async (_, overloads, atMs, verdict, evidence) => {
    const stuck = (scenario, directory) =>
      scenario.controllers.length === 1
        ? invent(scenario, directory)
        : {
            status: 'failed',
            reason: 'The network did not converge within 60 s: C1 is still at work.',
            events: [{ kind: 'link-down', atMs, settledMs: null, outageMs: null }],
            network: { switches: [], links: [], controllers: [], bootstrapped: {}, routes: [] },
          };
    const check = 'less: {metric: settledMs, where: {controllers: 1}, than: {where: {controllers: 3}}}';
    const { claims } = await evaluate(`${overloads}\n${claim(check)}`, {}, stuck);
    expect(claims).toMatchObject([{ verdict, evidence: expect.stringMatching(evidence) }]);
  });

  it.each([
    [3, 'holds'],
    [1, 'inconclusive'],
  ])(
    'lets an overload that timed out early with %i controllers leave "1 is less than 3" as: %s',
    async (count, verdict) => {
      let hasTimedOut = false;
      const early = (scenario, directory) => {
        const { length } = scenario.controllers;
        if (hasTimedOut || length !== count) return { ...invent(scenario, directory), metrics: { settledMs: length } };
        hasTimedOut = true;
        const network = { switches: [], links: [], controllers: [], bootstrapped: {}, routes: [] };
        return { status: 'failed', reason: 'The new flow H1-H3:20003 was not set up within 6 s.', network };
      };
      const check = 'less: {metric: settledMs, where: {controllers: 1}, than: {where: {controllers: 3}}}';
      const { claims } = await evaluate(`overloads: [topology: line-*]\n${claim(check)}`, {}, early);
      expect(claims).toMatchObject([{ verdict, evidence: expect.stringContaining('before this was measured: 1 of') }]);
    },
  );

  it('gives a flow and a switch that ran into the timeout no more time than they are known to have taken', async () => {
    const stuck = ({ controllers }) => ({
      status: 'failed',
      network: { switches: [], links: [], controllers: [], bootstrapped: {}, routes: [] },
      ...(controllers.length === 1
        ? { reason: 'The new flow H1-H3:20003 was not set up within 6 s.', traffic: { flowSetupMs: [1000, 3000] } }
        : {
            reason: 'The network did not converge within 6 s: S9 has no session.',
            events: [{ kind: 'add-switch', atMs: 2000, settledMs: null, outageMs: null }],
            switches: [{ added: true, observedMs: 3500, readyMs: null, scheme: {} }],
          }),
    });
    const rows = ['flowSetupMs', 'textMs'].map((metric) => `{name: n, metric: ${metric}, paper: 1}`);
    const { tables } = await evaluate(
      `overloads: [topology: line-*]\ntables: [{id: t, title: T, rows: [${rows}]}]`,
      {},
      stuck,
    );
    expect(tables[0].rows.map(([, ours]) => ours)).toEqual([2000, 4500]);
  });

  it('refuses to map a figure of the paper to nothing, without a reason', () => {
    expect(() => load('coverage: [paper: Figure 1]')).toThrow(/:3: this names nothing of ours/);
    expect(() => load('coverage: [{paper: Figure 1, ours: [f]}]')).toThrow(/unknown figure or table "f"/);
  });

  it.each([
    ['within: {metric: gbct, max: 1}', /own.paper.yaml:4: unknown field "gbct".*gbctMs/],
    ['within: {metric: gbctMs, max: 1, by: [topolgy]}', /unknown field "topolgy"/],
    ['within: {metric: gbctMs, max: 1, where: {topology: ring-4}}', /no case has topology "ring-4"/],
    ['within: {metric: gbctMs}', /needs a min, a max or both/],
    ['within: {max: 1}', /names no metric/],
    ['matches: {table: t, tolerance: 1}', /unknown table "t"/],
    ['', /exactly one of/],
    ['priced: true, within: {metric: gbctMs, max: 1}', /needs the paper's "price"/],
    ['less: {metric: gbctMs, than: {}, margin: 5}', /a share below 1/],
  ])('refuses the claim %j before anything runs', (check, message) => {
    expect(() => load(claim(check))).toThrow(message);
  });
});
