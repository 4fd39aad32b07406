import { peering } from '../domains/peering.js';
import { bfdWatch } from '../traffic/bfd-watch.js';
import { dataTraffic } from '../traffic/data-traffic.js';
import { portServices } from '../traffic/port-services.js';
import type { CreateWorkload } from './workload.js';

export const workloads: readonly CreateWorkload[] = [portServices, bfdWatch, dataTraffic, peering];
