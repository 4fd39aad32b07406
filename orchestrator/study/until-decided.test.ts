// The rule's error rate, on made-up data whose truth is known.
import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../topologies/random.js';
import { evaluateClaim } from './claims.js';
import { LOOKS, riskAtLook } from './looks.js';
import { paperSchema } from './paper-file.js';
import { nextRound } from './until-decided.js';

const paperOf = (...checks) =>
  paperSchema.parse({
    title: 'Made up',
    quick: { only: [{}] },
    claims: checks.map((check, index) => ({ id: `c${index}`, statement: 's', source: 'p', ...check })),
  });
const less = (more = {}) => ({
  less: { metric: 'gbctMs', where: { side: 'a' }, than: { where: { side: 'b' } }, by: ['group'], ...more },
});

/** Times that scatter by a fifth. Half of the variance comes from the seed, which paired runs share. */
function laboratory(random, { effects = [1], isPaired = true } = {}) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const [runs, luck] = [[], new Map()];
  const cases = new Map(
    effects.flatMap((effect, group) =>
      ['a', 'b'].map((side) => [
        `${side}${group}`,
        { side, group: `g${group}`, mean: side === 'a' ? effect : 1, made: 0 },
      ]),
    ),
  );
  const reach = (name, repetitions) => {
    const one = cases.get(name);
    while (one.made < repetitions) {
      const repetition = ++one.made;
      const seed = isPaired ? repetition : runs.length;
      if (!luck.has(seed)) luck.set(seed, normal());
      const gbctMs = 1000 * one.mean * Math.exp(0.14 * (luck.get(seed) + normal()));
      const result = { status: 'passed', environment: { hostBound: false }, metrics: { gbctMs }, events: [] };
      runs.push({ case: name, values: { side: one.side, group: one.group }, repetition, seed, result });
    }
  };
  const reachAll = (repetitions) => [...cases.keys()].map((name) => reach(name, repetitions));
  return { sweep: { runs, missing: [] }, cases, reach, reachAll };
}

function untilDecided(paper, lab, limit = 30) {
  lab.reachAll(3);
  for (;;) {
    const round = nextRound(paper, lab.sweep, limit, new Set(lab.cases.keys()));
    if (!round) return evaluateClaim(paper.claims[0], paper, { ...lab.sweep, isSequential: true }).claim;
    for (const [name, repetitions] of round.repetitions) lab.reach(name, repetitions);
  }
}

function shareOf(verdict, studies, conduct) {
  const random = seededRandom(1);
  const verdicts = Array.from({ length: studies }, () => conduct(random).verdict);
  const share = verdicts.filter((one) => one === verdict).length / studies;
  return share;
}

describe('the share of wrong verdicts', () => {
  const paper = paperOf(less());

  it.each([true, false])('is below one in forty where there is no effect (paired: %s)', (isPaired) => {
    const share = shareOf('holds', 1000, (random) => untilDecided(paper, laboratory(random, { isPaired })));
    expect(share).toBeGreaterThan(0);
    expect(share).toBeLessThan(0.025);
  });

  it('is several times that if the usual test is made after every run', () => {
    const peek = (random) => {
      const lab = laboratory(random);
      for (let size = 3; ; size++) {
        lab.reachAll(size);
        const { claim } = evaluateClaim(paper.claims[0], paper, lab.sweep);
        if (claim.verdict !== 'inconclusive' || size === 30) return claim;
      }
    };
    expect(shareOf('holds', 200, peek)).toBeGreaterThan(0.075);
  });

  it('is under 2.5% for a true claim whose eight groups each have the least effect that counts', () => {
    const effects = Array(8).fill(0.95);
    const conduct = (random) => untilDecided(paper, laboratory(random, { effects }));
    expect(shareOf('does not hold', 200, conduct)).toBeLessThan(0.025);
  });

  it('is spread over the looks, and under 5% in all', () => {
    expect(LOOKS.reduce((sum, look) => sum + riskAtLook(look), 0)).toBeLessThan(0.05);
  });
});

describe('further runs', () => {
  it('find an effect of a fifth', () => {
    const conduct = (random) => untilDecided(paperOf(less()), laboratory(random, { effects: [0.8] }));
    expect(shareOf('holds', 100, conduct)).toBeGreaterThan(0.95);
  });

  it('refute a difference that is not there, given the runs', () => {
    const conduct = (random) => untilDecided(paperOf(less({ margin: 0.15 })), laboratory(random));
    expect(shareOf('does not hold', 100, conduct)).toBeGreaterThan(0.9);
  });

  it('go only to the groups that are open, and stop at the limit', () => {
    const lab = laboratory(seededRandom(2), { effects: [0.001, 1] });
    const { verdict, needs } = untilDecided(paperOf(less()), lab, 12);
    expect([...lab.cases.values()].map(({ made }) => made)).toEqual([3, 3, 12, 12]);
    expect(verdict).toBe('inconclusive');
    expect(needs.runs).toBe(2 * (needs.repetitions - 12));
  });

  it('go to no claim that is refuted or not testable, and to no case that was not chosen', () => {
    const lab = laboratory(seededRandom(2), { effects: [1000, 1] });
    lab.reachAll(3);
    const open = less({ where: { side: 'a', group: 'g1' } });
    const all = new Set(lab.cases.keys());
    expect(nextRound(paperOf(less(), { ...open, notTestable: 'No.' }), lab.sweep, 30, all)).toBeNull();
    expect(nextRound(paperOf(open), lab.sweep, 30, new Set(['a1']))).toBeNull();
    expect([...nextRound(paperOf(open), lab.sweep, 30, all).repetitions]).toEqual([
      ['a1', 6],
      ['b1', 6],
    ]);
  });

  it('do not count towards a verdict until a look is complete', () => {
    const [paper, lab] = [paperOf(less()), laboratory(seededRandom(3))];
    const findings = () => evaluateClaim(paper.claims[0], paper, { ...lab.sweep, isSequential: true }).claim.findings;
    lab.reachAll(6);
    const atSix = findings();
    lab.reach('a0', 12);
    lab.reach('b0', 11);
    expect(findings()).toEqual(atSix);
    lab.reach('b0', 12);
    expect(findings()).not.toEqual(atSix);
  });

  it('count although an earlier one was host-bound', () => {
    const [paper, lab] = [paperOf(less()), laboratory(seededRandom(3), { effects: [0.5] })];
    lab.reachAll(6);
    lab.sweep.runs[1].result.environment.hostBound = true;
    expect(untilDecided(paper, lab, 6).verdict).toBe('holds');
  });

  it('show with 29 seeds that a maximum is rarely passed', () => {
    const paper = paperOf({ within: { metric: 'gbctMs', max: 9000, always: true } });
    expect(untilDecided(paper, laboratory(seededRandom(1)), 12)).toMatchObject({
      verdict: 'inconclusive',
      needs: { repetitions: 29, runs: 34 },
    });
    expect(untilDecided(paper, laboratory(seededRandom(1))).evidence).toMatch(/30 seeds, so under 9.6% of runs/);
  });
});
