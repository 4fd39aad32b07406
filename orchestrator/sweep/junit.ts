import { XMLBuilder } from 'fast-xml-parser';
import { metricAt } from '../results/metric-paths.js';
import { describeProvenance, provenancesOf } from './provenance.js';
import type { PlannedRun, SweepResult, SweepRun } from './sweep-result.js';

/** XML 1.0 cannot hold control characters, even escaped. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]/gu, ' ');

/** A test for each planned run. One that these folders lack is skipped, so a lost shard shows. */
export function toJunit({ name, runs, missing, metrics }: SweepResult): string {
  const heading = (run: PlannedRun) => ({ '@classname': name, '@name': printable(`${run.case} #${run.repetition}`) });
  const finished = (run: SweepRun) => {
    const { status, reason = status } = run.result;
    const figures = metrics.map((path) => [path, metricAt(run.result, path)]).filter(([, value]) => value !== null);
    return {
      ...heading(run),
      ...(status !== 'passed' && { [status === 'failed' ? 'failure' : 'error']: { '@message': printable(reason) } }),
      'system-out': [
        `run ${run.id}`,
        `seed ${run.seed}`,
        ...figures.map((pair) => pair.join(' ')),
        describeProvenance(provenancesOf([run])),
      ].join('\n'),
    };
  };
  const count = (status: string) => runs.filter(({ result }) => result.status === status).length;
  const testsuite = {
    '@name': name,
    '@tests': runs.length + missing.length,
    '@failures': count('failed'),
    '@errors': count('error'),
    '@skipped': missing.length,
    testcase: [
      ...runs.map(finished),
      ...missing.map((run) => ({ ...heading(run), skipped: { '@message': 'not run' } })),
    ],
  };
  const builder = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  });
  return builder.build({ '?xml': { '@version': '1.0', '@encoding': 'UTF-8' }, testsuites: { testsuite } });
}
