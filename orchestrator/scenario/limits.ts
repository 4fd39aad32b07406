export const MAX_FILE_BYTES = 4 * 1024 * 1024;
/** Values in a document once its aliases are expanded. */
export const MAX_VALUES = 200_000;
export const MAX_NESTING = 40;
export const MAX_SWITCHES = 1024;
export const MAX_LINKS = 8192;
export const MAX_EVENTS = 10_000;
export const MAX_SLOWDOWN = 100;
/** Events, with each campaign counted as its faults and repairs. */
export const MAX_STEPS = 50_000;
