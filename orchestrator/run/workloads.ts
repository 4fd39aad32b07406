import { peering } from '../domains/peering.js';
import { dataTraffic } from '../traffic/data-traffic.js';
import { portServices } from '../traffic/port-services.js';
import type { CreateWorkload } from './workload.js';

export const workloads: readonly CreateWorkload[] = [portServices, dataTraffic, peering];
