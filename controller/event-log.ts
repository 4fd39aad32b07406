import { pino } from 'pino';
import { type ControllerEvent, monotonicMs } from '../protocols/controller-log.js';

export type EventLog = (event: ControllerEvent) => void;

/** JSON lines on standard output, written at once so that a controller that is killed has told all it did. */
export function createEventLog(controller: string): EventLog {
  const logger = pino(
    { base: { controller }, timestamp: () => `,"at":${monotonicMs()}` },
    pino.destination({ dest: 1, sync: true }),
  );
  return (event) => (event.event === 'warning' ? logger.warn(event) : logger.info(event));
}
