/** What one line of a switch's log says of its connection to a controller. */
export interface SessionLine {
  /** By the switch's own clock. */
  readonly timeOfDayMs: number;
  readonly controllerIp: string;
  readonly open: boolean;
  readonly message: string;
}

const LINE = /(\d{4}-\d\d-\d\dT[\d:.]+Z)\|\d+\|(?:rconn|connmgr)[^|]*\|\w+\|(.*)$/;
const CONNECTION = /^br0<->(?:tcp|ssl):([\d.]+)(?::\d+)?: (.*)$/;
const REMOVAL = /^br0: removed primary controller "(?:tcp|ssl):([\d.]+)/;
/** Open vSwitch says these when a connection ends, or only while there is none. */
const NOT_OPEN =
  /^(connecting|connection (closed|dropped|failed|timed out)|waiting \d+ seconds|continuing to retry)|disconnecting$/;

/** Undefined for a line that tells nothing of whether a session is open. */
export function readSessionLine(line: string): SessionLine | undefined {
  const [, stamp = '', text = ''] = LINE.exec(line) ?? [];
  const timeOfDayMs = Date.parse(stamp);
  const removed = REMOVAL.exec(text)?.[1];
  if (removed) return { timeOfDayMs, controllerIp: removed, open: false, message: 'the switch removed the controller' };
  const [, controllerIp, message = ''] = CONNECTION.exec(text) ?? [];
  const open = message === 'connected';
  return controllerIp && (open || NOT_OPEN.test(message)) ? { timeOfDayMs, controllerIp, open, message } : undefined;
}
