import { peering } from '../workloads/domains/peering.js';
import { bfdWatch } from '../workloads/traffic/bfd-watch.js';
import { dataTraffic } from '../workloads/traffic/data-traffic.js';
import { portServices } from '../workloads/traffic/port-services.js';
import type { CreateWorkload } from './workload.js';

export const workloads: readonly CreateWorkload[] = [portServices, bfdWatch, dataTraffic, peering];
