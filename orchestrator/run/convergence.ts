export { obstacle } from '../control-planes/builtin/convergence.js';
export { phases, stuckSwitches } from '../control-planes/builtin/phases.js';
export { wiredIndexes } from '../control-planes/builtin/routes.js';
export { listOf } from './wording.js';
