import { monotonicMs } from '../../../../protocols/controller-log.js';
import type { NodeClock } from '../../clock.js';

/** The clock of a lab's own kernel. The orchestrator lives on it too, so nothing needs converting or judging. */
export function exactClock(): NodeClock {
  const bootedAtMs = performance.timeOrigin + performance.now() - monotonicMs();
  return {
    now: monotonicMs,
    realMs: (labMs) => labMs,
    fromNodeTimeOfDay: (_node, timeOfDayMs) => timeOfDayMs - bootedAtMs,
    labTimeOfDay: (stampMs) => stampMs,
    probeCrossingsPerSecond: 64_000,
    beforeEvent: async () => {},
    hostLoadSince: async () => ({ cpuBusy: null }),
    judge: async () => {},
    room: undefined,
    // More at once would be no sooner, and would push each other out of the processor's caches.
    bootsAtOnce: 8,
    sysctls: {},
    shellCommands: [],
    tcpCommands: [],
    environment: () => ({}),
    close: async () => {},
  };
}
