import { join } from 'node:path';
import { Command } from 'commander';
import { EXIT } from './exit.js';
import { formatTable, heading, printJson } from './table.js';

const shellWord = (text: string) => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

async function list({ json }: { json?: boolean }): Promise<void> {
  const { schemes } = await import('../schemes/registry.js');
  const { inputSchema } = await import('../orchestrator/scenario/document/shape.js');
  const entries = [...schemes.values()].map(({ name, summary, options, defaultResilience, cannotSurvive = {} }) => ({
    name,
    summary,
    options: inputSchema(options).properties ?? {},
    defaultResilience,
    cannotSurvive,
  }));
  if (json) return printJson(entries);
  const rows = entries.map(({ name, options, summary }) => [name, Object.keys(options).join(', '), summary]);
  console.log(formatTable([heading('name', 'options', 'how it bootstraps'), ...rows], 'lll'));
  console.log('\nA scenario may also name a file of your own (see "ibctl scheme new"), an installed package,');
  console.log('or "external" for any OpenFlow controller.');
}

async function create(folder: string, { agent }: { agent?: boolean }): Promise<void> {
  const { writeStarter } = await import('../orchestrator/own-scheme/starter.js');
  console.log(`Wrote ${writeStarter(folder, { agent }).join(', ')} into ${folder}. Next:\n`);
  const steps = [
    [
      `ibctl scheme test ${shellWord(folder)}`,
      agent ? '# runs its agents on simulated switches' : '# walks packets through its plan',
    ],
    [`ibctl scenario run ${shellWord(join(folder, 'scenario.yaml'))}`, '# runs it on real switches'],
    [`ibctl sweep run ${shellWord(join(folder, 'sweep.yaml'))}`, '# sets it beside hhc'],
  ];
  console.log(formatTable(steps, 'll'));
}

async function test(path: string): Promise<void> {
  const { runSchemeTests } = await import('../orchestrator/own-scheme/test-runner.js');
  if (!(await runSchemeTests(path))) process.exitCode = EXIT.failed;
}

export function schemeCommand(): Command {
  const scheme = new Command('scheme').description('list the bootstrapping schemes, or begin one of your own');
  scheme.command('list').description('list the built-in schemes').option('--json', 'print JSON').action(list);
  scheme
    .command('new')
    .description('write a small working scheme, with a test, a scenario and a sweep')
    .argument('<folder>', 'where to write it; the scheme is named after it')
    .option('--agent', 'write one with an agent on each switch')
    .action(create);
  scheme
    .command('test')
    .description("run a scheme's tests, which need no lab, no build step and no installed package")
    .argument('[path]', 'a test file for node:test, or a folder of *.test.ts', '.')
    .action(test);
  return scheme;
}
