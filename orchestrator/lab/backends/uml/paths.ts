/** What images/native/guest-init.c mounts in the guest. No path of the host's shows there, so none can change a run. */
export const GUEST = {
  root: '/dev/lab/ibctl',
  result: '/dev/lab/result',
  /** A folder that the host makes for each run, with the files of `JOB_FILES`. */
  job: '/dev/lab/job',
  /** The host's files once more, with its own /etc. */
  host: '/dev/lab/host',
  spawner: '/dev/lab/spawner',
} as const;

export const JOB_FILES = {
  /** What the guest is to do. */
  job: 'job',
  /** The guest appends a line of JSON for each thing that it has to tell. */
  messages: 'messages',
  /** The host makes this to interrupt the run. */
  stop: 'stop',
  /** Links to the host's programs that nodes run. */
  programs: 'bin',
} as const;

/** Where scripts/bundle.js puts the programs that run in the guest. */
export const BUNDLES = 'dist/bundled';

/**
 * For ibctl's own programs in the guest. Collecting garbage in the background gains nothing on one core, and its system
 * calls would make a run depend on the size of each string and on the processor's instructions. A full collection
 * always wakes the event loop, so the first is put off until the heap has more MiB than most runs need.
 */
export const V8_FLAGS = [
  '--single-threaded',
  '--no-incremental-marking',
  '--no-memory-reducer',
  '--no-minor-gc-task',
  '--initial-old-space-size=128',
];
