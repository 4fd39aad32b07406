import { createInterface } from 'node:readline';
import type { ControllerConfig } from '../../../protocols/controller-config.js';
import type { LogRecord } from '../../../protocols/controller-log.js';
import { PREFIX_LENGTH, SWITCH_POOL } from '../../testbed/addressing.js';
import { OutputTail } from '../output-tail.js';
import type { BuiltinContext } from './context.js';
import { heapExhausted } from './scheme-faults.js';

/** The processes of our controller. It passes on their records, and ends the run if one crashes. */
export class Replicas {
  private readonly lives = new Map<string, symbol>();

  constructor(
    private readonly run: BuiltinContext,
    private readonly configure: (config: ControllerConfig) => ControllerConfig,
    private readonly take: (record: LogRecord) => void,
  ) {}

  async start(name: string): Promise<void> {
    const { lab, waiter } = this.run;
    const running = await lab.startController(this.configure(await this.configOf(name)));
    const lastWords = new OutputTail(running.stderr);
    let outOfMemory = false;
    running.stderr.on('data', (chunk) => {
      outOfMemory ||= /heap out of memory|Fatal JavaScript (out of memory|invalid size)/.test(chunk);
    });
    const life = Symbol(name);
    this.lives.set(name, life);
    const alive = () => this.lives.get(name) === life;
    createInterface({ input: running.stdout }).on('line', (line) => {
      // A line that power loss cut short is no record.
      if (alive() && line.startsWith('{') && line.endsWith('}')) this.take(JSON.parse(line));
    });
    void running.exited.then(async (code) => {
      if (!alive()) return;
      const last = (await lastWords.lines()).at(-1);
      if (outOfMemory && this.run.scenario.schemeFile) return waiter.stop(heapExhausted(this.run, name));
      const crashed = `controller ${name} crashed with exit code ${code}; see logs/${name}.log`;
      waiter.stop(new Error(last ? `${crashed}. It ends with: ${last}` : crashed));
    });
  }

  /** Its end is expected, and what it still prints is ignored. */
  release(name: string): void {
    this.lives.delete(name);
  }

  releaseAll(): void {
    this.lives.clear();
  }

  private async configOf(name: string): Promise<ControllerConfig> {
    const { scenario, wiring, lab } = this.run;
    return {
      name,
      replicas: wiring.replicasOf(name).map(({ name, ip }) => ({ name, ip })),
      firstLeader: scenario.leader,
      electionTimeoutMs: scenario.electionTimeoutMs,
      timers: scenario.timers,
      seed: scenario.seed,
      interface: 'eth0',
      prefixLength: PREFIX_LENGTH,
      pool: SWITCH_POOL,
      chosenDatapathIds: scenario.topology.datapathIds && true,
      scheme: scenario.scheme,
      schemeCode: scenario.schemeFile?.code,
      options: scenario.options,
      resilience: scenario.resilience,
      ...(await lab.controllerKeys()),
    };
  }
}
