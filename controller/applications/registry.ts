import type { StartApplication } from './application.js';
import { bfd } from './bfd/bfd.js';
import { forwarding } from './forwarding/forwarding.js';
import { startPeering } from './peering/peering.js';
import { queuing } from './queuing/queuing.js';

export const applications: readonly StartApplication[] = [queuing, bfd, forwarding, startPeering];
