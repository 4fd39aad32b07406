import type { StartApplication } from './application.js';

export const applications: readonly StartApplication[] = [];
