// What a user's controller and a user's commands have in common.

/** Python would keep its output until it exits, and would leave files of root's in the user's folder. */
export const PYTHON_SETTINGS = ['PYTHONUNBUFFERED=1', 'PYTHONDONTWRITEBYTECODE=1'];

/** The shell's exit codes for a program that it cannot run, and for one that it cannot find. */
const NOT_EXECUTABLE = 126;
const NOT_FOUND = 127;

/** A sentence, if this exit code says that the command never started. `where` is where to install it. */
export function startProblem([program]: readonly string[], exitCode: number, where: string): string | undefined {
  const command = `the command ${JSON.stringify(program)}`;
  if (exitCode === NOT_FOUND) return `${command} was not found. Install it ${where}.`;
  if (exitCode !== NOT_EXECUTABLE) return undefined;
  return `${command} cannot be run. Make it executable, or name its interpreter first.`;
}
