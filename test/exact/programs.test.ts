import { writeFileSync } from 'node:fs';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { V8_FLAGS } from '../../orchestrator/lab/backends/uml/paths.js';
import { exactFolder } from './exact-folder.js';

const { cwd, at, read, run, result, remove } = exactFolder();
afterAll(remove);

const FILES = {
  'sleeper.c': `#include <stdio.h>
    #include <time.h>
    #include <unistd.h>
    int main(void) { time_t start = time(0); sleep(10); printf("static: %ld s\\n", time(0) - start); }`,
  'Sleeper.java': `public class Sleeper { public static void main(String[] words) throws Exception {
    long start = System.nanoTime(); Thread.sleep(20_000);
    System.out.println("java: " + (System.nanoTime() - start) / 100_000_000 + " tenths"); } }`,
  // Its calls for memory must stay well below the 2,000 in a row after which free calls are charged.
  'garbage.cjs': `const kept = [];
    const start = process.hrtime.bigint();
    for (let count = 0; count < 3e5; count++) kept[count % 50_000] = { text: 'garbage ' + count };
    const took = process.hrtime.bigint() - start;
    console.log('garbage: ' + took + ' ns');`,
  'controller.sh': `stamp() { echo "$1 at $(date +%s)"; }
    stamp start; java -Xint -cp . Sleeper; ./sleeper; stamp end
    ${process.execPath} ${V8_FLAGS.join(' ')} --max-semi-space-size=4 garbage.cjs
    echo "counters: $(cat /proc/interrupts /proc/vmstat | wc -c)"
    ip -o link | sed 's/^/link /'; ip route | sed 's/^/route /'
    (sleep 3; ping -c 3 -i 0.1 10.10.1.2) &
    exec ovs-testcontroller ptcp:6653`,
};

let output: string;
beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) writeFileSync(at(name), text);
  await Promise.all([execa({ cwd })`gcc -static -o sleeper sleeper.c`, execa({ cwd })`javac Sleeper.java`]);
  const controller = { command: ['sh', 'controller.sh'], startTimeout: '60s' };
  const scenario = { topology: 'line-2', scheme: 'external', options: { controller }, links: { delay: '10ms' } };
  await run({ ...scenario, seed: 1, events: [{ wait: '4s' }] }, 'out');
  expect(result('out').reason).toBeUndefined();
  output = read('out/logs/C1.log');
});

test('a static program and a Java program keep lab time', () => {
  expect(output).toContain('java: 200 tenths');
  expect(output).toContain('static: 10 s');
  const [start, end] = ['start', 'end'].map((word) => Number(new RegExp(`${word} at (\\d+)`).exec(output)[1]));
  expect(end - start).toBeGreaterThanOrEqual(30);
  expect(end - start).toBeLessThanOrEqual(31);
});

test('Node.js pays nothing for collecting garbage, whose moments depend on the layout of its heap', () => {
  expect(output).toContain('garbage: 0 ns');
});

test('ping shows the delay of its path', () => {
  const least = Number(/min\/avg\/max\S* = ([\d.]+)/.exec(output)[1]);
  expect(least).toBeGreaterThanOrEqual(20);
  expect(least).toBeLessThan(21);
});

test("a user's command has one cable, and no route out", () => {
  expect([...output.matchAll(/link \d+: (\w+)/g)].map(([, name]) => name)).toEqual(['lo', 'eth0']);
  expect(output.match(/route \S+/g)).toEqual(['route 10.10.0.0/16']);
});

test("the kernel's counters, which tell of the host, are empty", () => {
  expect(output).toContain('counters: 0');
});
