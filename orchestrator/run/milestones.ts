export * from '../control-planes/builtin/milestones.js';
export * from './figures.js';
