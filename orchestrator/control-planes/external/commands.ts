import { duration, formatDuration } from '../../../protocols/duration.js';
import type { ExternalOptions } from '../../scenario/keys/external-options.js';
import type { RunContext } from '../../testbed/context.js';
import { PYTHON_SETTINGS, startProblem } from '../../testbed/user-programs.js';
import { OutputTail } from '../output-tail.js';
import { LIST_SOCKETS, listeningPorts } from './listening-ports.js';

/** Of the scenario's timeout, so that a command that never listens is named before the bootstrap gives up. */
const LATEST_CHECK = 0.9;
const RYU_SHIM = 'images/python';

/** The user's command in each controller's node. It ends the run if one exits, or never listens. */
export class Commands {
  /** For each command that should be running: the timer of the check that it listens. */
  private readonly lives = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly run: RunContext,
    private readonly options: ExternalOptions['controller'],
  ) {}

  async start(name: string): Promise<void> {
    const { lab, waiter, scenario } = this.run;
    const running = await lab.spawnGuest(name, ['env', ...this.environmentOf(name), ...this.options.command]);
    const output = new OutputTail(running.stdout, running.stderr);
    const fail = async (problem: string | undefined) => {
      if (problem === undefined || this.lives.get(name) !== life) return;
      waiter.stop(new Error(await output.after(`${name}: ${problem}`, `logs/${name}.log`)));
    };
    const patienceMs = Math.min(duration().parse(this.options.startTimeout), LATEST_CHECK * scenario.timeoutMs);
    // The node may lose power while it is asked.
    const life = waiter.after(patienceMs, () => void this.deafness(name, patienceMs).then(fail, () => {}));
    this.lives.set(name, life.unref());
    void running.exited.then((code) => fail(this.exitProblem(code)));
  }

  /** Its end is expected. */
  release(name: string): void {
    clearTimeout(this.lives.get(name));
    this.lives.delete(name);
  }

  releaseAll(): void {
    for (const name of this.lives.keys()) this.release(name);
  }

  private environmentOf(name: string): string[] {
    const {
      lab,
      wiring: { controllers },
    } = this.run;
    return [
      `IBCTL_CONTROLLER=${name}`,
      `IBCTL_ADDRESS=${controllers.find((each) => each.name === name)?.ip}`,
      `IBCTL_CONTROLLERS=${controllers.map(({ ip }) => ip).join(',')}`,
      ...PYTHON_SETTINGS,
      // An image has a Python of its own, and none of ibctl's files.
      ...(lab.backend === 'docker' ? [] : [`PYTHONPATH=${lab.installed(RYU_SHIM)}`]),
    ];
  }

  private exitProblem(code: number): string {
    const { command } = this.options;
    const where =
      this.run.lab.backend === 'docker' ? 'in the image that options.controller.image names' : 'on this machine';
    const otherwise =
      command[0] === 'ryu-manager'
        ? "write osken-manager, which runs Ryu's applications too"
        : 'mend options.controller.command';
    return (
      startProblem(command, code, `${where}, or ${otherwise}`) ??
      `the command ${JSON.stringify(command[0])} exited with code ${code}. It must keep running, in the foreground.`
    );
  }

  private async deafness(name: string, afterMs: number): Promise<string | undefined> {
    const { port } = this.options;
    const { stdout } = await this.run.lab.exec(name, LIST_SOCKETS);
    const { open, loopback } = listeningPorts(stdout.split('\n'));
    if (open.includes(port)) return undefined;
    if (loopback.includes(port))
      return `the command listens on port ${port} of the loopback only. Have it listen on 0.0.0.0.`;
    const mend =
      open.length > 0
        ? `It listens on ${open.join(', ')}: set options.controller.port.`
        : 'If it is slow to start, raise options.controller.startTimeout and timeout.';
    return `the command does not listen on port ${port} after ${formatDuration(Math.round(afterMs))}. ${mend}`;
  }
}
