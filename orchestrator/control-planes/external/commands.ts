import { duration, formatDuration } from '../../../protocols/duration.js';
import type { ExternalOptions } from '../../scenario/keys/external-options.js';
import type { RunContext } from '../../testbed/context.js';
import { OutputTail } from '../output-tail.js';
import { LIST_SOCKETS, listeningPorts } from './listening-ports.js';

/** The shell's exit codes for a program that it cannot run, and for one that it cannot find. */
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;
/** Of the scenario's timeout, so that a command that never listens is named before the bootstrap gives up. */
const LATEST_CHECK = 0.9;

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
      const lines = await output.lines();
      const end = lines.length > 0 ? `The end of its output, from logs/${name}.log:` : 'It printed nothing.';
      waiter.stop(new Error([`${name}: ${problem} ${end}`, ...lines.map((line) => `  ${line}`)].join('\n')));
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
    const { controllers } = this.run.wiring;
    return [
      `IBCTL_CONTROLLER=${name}`,
      `IBCTL_ADDRESS=${controllers.find((each) => each.name === name)?.ip}`,
      `IBCTL_CONTROLLERS=${controllers.map(({ ip }) => ip).join(',')}`,
      // Python would keep its output until it exits, and the lab ends it by taking its power.
      'PYTHONUNBUFFERED=1',
      // It would also leave files of root's in the user's folder.
      'PYTHONDONTWRITEBYTECODE=1',
    ];
  }

  private exitProblem(code: number): string {
    const command = `the command ${JSON.stringify(this.options.command[0])}`;
    const where =
      this.run.lab.backend === 'docker' ? 'in the image that options.controller.image names' : 'on this machine';
    if (code === NOT_FOUND) return `${command} was not found. Install it ${where}, or mend options.controller.command.`;
    if (code === NOT_EXECUTABLE) return `${command} cannot be run. Make it executable, or name its interpreter first.`;
    return `${command} exited with code ${code}. It must keep running, in the foreground.`;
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
