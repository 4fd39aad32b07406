import { text } from 'node:stream/consumers';
import type { Lab } from '../lab.js';
import { FOR_METERS } from '../shell.js';
import { CLOCK_LIBRARY } from './library.js';

/** Before this release, Java looks up the C library's clock by itself, past ours. */
const FIRST_JAVA = 17;

/** A line for each process in the node that lacks our library, and for each Java with its version. */
const SURVEY = `for process in /proc/[0-9]*; do
  maps=$(cat $process/maps) && read -r name <$process/comm || continue
  case $maps in
    */libjvm.so*) jvm=$(grep -m1 -o '/.*/libjvm.so' $process/maps)
      echo "${FOR_METERS}program java $(LD_PRELOAD= "\${jvm%/lib/*}/bin/java" -version 2>&1 | grep ' version ')" ;;
    '' | *${CLOCK_LIBRARY}*) ;;
    *) echo "${FOR_METERS}program unslowed $name" ;;
  esac
done 2>/dev/null`;

/** What to call each program in the survey's output that does not follow the lab's clock. */
export function realTimeProgramsIn(survey: string): string[] {
  const names = [...survey.matchAll(/program (java|unslowed) (.*)$/gm)].flatMap(([, kind, rest = '']) => {
    if (kind === 'unslowed') return rest;
    const release = /"(?:1\.)?(\d+)/.exec(rest)?.[1];
    return Number(release) < FIRST_JAVA ? `Java ${release}` : [];
  });
  return [...new Set(names)];
}

/** A note, if the clock is slowed and something that the user runs in this node does not follow it. */
export async function realTimeNote(lab: Lab, node: string): Promise<string | undefined> {
  if (lab.clock.realMs(1) === 1) return undefined;
  const survey = await lab.spawnGuest(node, ['sh', '-c', SURVEY]);
  const names = realTimeProgramsIn(await text(survey.stdout));
  if (names.length === 0) return undefined;
  return (
    `Use the uml backend, or slowdown: 1. The slowed clock has no effect on ${names.join(', ')} on ${node}, ` +
    'whose timers therefore run too fast or never end.'
  );
}
