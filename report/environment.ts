import type { Environment, Result } from '../orchestrator/results/result.js';
import { hostBoundText, provenanceOf, revisionsOf, slowdownText } from '../orchestrator/sweep/provenance.js';
import { schemeName } from './names.js';
import { rounded } from './quantities.js';
import type { Table } from './tables/table.js';

function range(values: (number | null)[], unit = ''): string | null {
  const known = values.filter((value) => value !== null);
  if (known.length === 0) return null;
  const [least, most] = [rounded(Math.min(...known)), rounded(Math.max(...known))];
  return least === most ? `${least}${unit}` : `${least} to ${most}${unit}`;
}

/** Where runs differ, as the shards of a sweep may, every value is named. */
export function environmentTable(runs: readonly { result: Result }[]): Table {
  const environments = runs.map(({ result }) => result.environment);
  const ownSchemes = new Set(
    runs.flatMap(({ result }) => (result.schemeFile ? `${schemeName(result)}: ${result.schemeFile.digest}` : [])),
  );
  const each = (value: (environment: Environment) => string | null | undefined) =>
    [...new Set(environments.map(value).filter(Boolean))].join('; ') || null;
  const programs = new Set(environments.flatMap(({ versions }) => Object.keys(versions)));
  const busy = environments.map(({ cpuBusy }) => (cpuBusy === null ? null : Math.round(cpuBusy * 100)));
  const price = each(({ exact }) => exact && `${exact.systemCallUs} µs`);
  const provenances = environments.map(provenanceOf);
  const percent = (share: 'others' | 'stolen') =>
    range(
      environments.map(({ host }) => (host ? 100 * host[share] : null)),
      '%',
    );
  return {
    id: 'environment',
    title: 'Environment',
    note: null,
    columns: ['Item', 'Value'],
    rows: [
      ['Slowdown', slowdownText(provenances)],
      ['Host-bound', hostBoundText(provenances)],
      ['Strain (host-bound above 1)', range(environments.map(({ host }) => host?.strain ?? null))],
      ['Cores taken by other programs', percent('others')],
      ['Cores taken by the hypervisor', percent('stolen')],
      ['Commit', revisionsOf(provenances).join('; ')],
      ...[...ownSchemes].map((scheme) => ['Scheme file, SHA-256', scheme]),
      ['Machine', each(({ cpu, cores, memoryGiB }) => `${cpu}, ${cores} cores, ${rounded(memoryGiB)} GiB`)],
      ['Load average before', range(environments.map(({ loadBefore }) => loadBefore))],
      ['Share of cores busy', range(busy, '%')],
      ['Backend', each(({ backend }) => backend)],
      ['Datapath', each(({ datapath }) => datapath)],
      ['Kernel', each(({ kernel, exact }) => exact?.software.kernel ?? kernel)],
      ...(price ? [['Price of a system call', price]] : []),
      ['ibctl', each(({ ibctl }) => ibctl)],
      ['Node', each(({ node }) => node)],
      ...[...programs].map((program) => [program, each(({ versions }) => versions[program])]),
    ],
  };
}
