import { sum } from 'simple-statistics';
import { formatMs, formatTable, heading } from '../cli/table.js';
import { viewOf } from '../schemes/test-views.js';
import { Stage } from '../schemes/wave/boot-plane.js';
import { wave } from '../schemes/wave/wave.js';
import { medians, ratio } from './figures.js';

const SIZES = [75, 750];

function timePlan(switches: number, runs: number) {
  const homes = [0, 1, 2].map((third) => `S${1 + (third * switches) / 3}`);
  const view = viewOf(`long-haul-${switches}`, homes, Stage.steady);
  const settings = { options: wave.options.parse({}), resilience: wave.defaultResilience };
  return medians(runs, async () => {
    const start = performance.now();
    const plan = wave.plan(view, settings);
    const planMs = performance.now() - start;
    return { planMs, rules: sum([...plan.switches.values()].map(({ rules }) => rules.length)) };
  });
}

/** What one plan of wave costs its leader, in real time. It needs no lab. */
export async function benchPlanning(runs = 3): Promise<string> {
  const rows = [heading('wave, three replicas', 'Planning', 'Growth', 'Rules', 'Growth')];
  let smallest: { planMs: number; rules: number } | undefined;
  for (const switches of SIZES) {
    const { planMs, rules } = await timePlan(switches, runs);
    smallest ??= { planMs, rules };
    const growth = [ratio(planMs, smallest.planMs), ratio(rules, smallest.rules)] as const;
    rows.push([`long-haul-${switches}`, formatMs(planMs), growth[0], String(rules), growth[1]]);
  }
  return formatTable(rows, 'lrrrr');
}
