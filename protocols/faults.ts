/** What a random campaign draws from unless it is told otherwise. The order decides what a seed draws. */
export const CLEAN_FAULTS = ['link-down', 'link-silent', 'switch-down', 'controller-down'] as const;

/** `link-one-way` is a link that is silent in one direction, and `link-lossy` one that an event makes lose frames. */
export const FAULT_KINDS = [...CLEAN_FAULTS, 'link-one-way', 'link-lossy', 'link-flap'] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];
