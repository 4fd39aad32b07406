import type { CreateWorkload } from './workload.js';

export const workloads: readonly CreateWorkload[] = [];
