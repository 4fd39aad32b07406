export const MAX_FILE_BYTES = 4 * 1024 * 1024;
/** Values in a document once its aliases are expanded. */
export const MAX_VALUES = 200_000;
export const MAX_NESTING = 40;
export const MAX_SWITCHES = 256;
export const MAX_LINKS = 2048;
export const MAX_EVENTS = 10_000;
