import type { BuiltinContext } from '../../control-planes/builtin/context.js';
import type { Workload } from '../../testbed/workload.js';

/** Asks the controllers for queues and BFD. They set both up over SSH, which every switch then runs. */
export const portServices = ({ scenario: { queuing, bfdIntervalMs } }: BuiltinContext): Workload | undefined => {
  if (!queuing && bfdIntervalMs === null) return undefined;
  return {
    boot: (boot) => ({ ...boot, ssh: true }),
    configure: (config) => ({ ...config, queuing, bfdIntervalMs: bfdIntervalMs ?? undefined }),
  };
};
