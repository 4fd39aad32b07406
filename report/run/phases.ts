import type { Result, SwitchResult } from '../../orchestrator/results/result.js';

/** How far a switch has come. The colours darken in this order, so they read in grey too. */
export const PHASES = [
  { phase: 'unseen', name: 'Not yet observed', colour: '#eef0f3', field: null, reached: null },
  { phase: 'observed', name: 'Observed', colour: '#fbe08a', field: 'observedMs', reached: 'is observed' },
  { phase: 'leased', name: 'Has an address', colour: '#9fd4b4', field: 'leasedMs', reached: 'has an address' },
  { phase: 'connected', name: 'Has a session', colour: '#56a8d8', field: 'sessionMs', reached: 'has a session' },
  { phase: 'ready', name: 'Holds its rules', colour: '#17497a', field: 'readyMs', reached: 'holds its rules' },
] as const;

export type Phase = (typeof PHASES)[number];

export interface Milestone {
  atMs: number;
  phase: Phase;
}

/** The phases that a switch was seen to enter, in order of time. Schemes differ in which they have. */
export function milestones(result: SwitchResult): Milestone[] {
  return PHASES.flatMap((phase) => {
    const atMs = phase.field && result[phase.field];
    return typeof atMs === 'number' ? [{ atMs, phase }] : [];
  }).sort((a, b) => a.atMs - b.atMs);
}

export function lastMilestoneMs(switches: readonly SwitchResult[]): number {
  return Math.max(0, ...switches.flatMap(milestones).map(({ atMs }) => atMs));
}

/** A user's own controller tells the lab nothing, so its run is timed by what the switches show. */
export function isTimedFromOutside({ scenario }: Result): boolean {
  return scenario.scheme === 'external';
}

/** The moment that a result's times count from. */
export function originOf(result: Result): string {
  return isTimedFromOutside(result) ? 'the controllers’ start' : 'the first switch observed';
}
