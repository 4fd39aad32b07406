import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/made-up-sweep.js';
import { NATIVE_FOLDER, packageRoot } from '../../installation.js';
import { loads } from '../backends/native-programs.js';
import { realTimeProgramsIn } from './real-time-programs.js';

const NATIVE = join(packageRoot, NATIVE_FOLDER);

async function compile(source, ...flags) {
  const file = join(scratchFolder(), 'compiled');
  await execa('cc', ['-xc', '-', '-o', file, ...flags], { input: source });
  return file;
}

test('a program that wants a newer C library does not load', async () => {
  const newer = join(scratchFolder(), 'wire');
  const bytes = readFileSync(join(NATIVE, 'wire'), 'latin1').replace(/GLIBC_2\./g, 'GLIBC_9.');
  writeFileSync(newer, bytes, { encoding: 'latin1', mode: 0o755 });
  expect([await loads(join(NATIVE, 'wire')), await loads(newer)]).toEqual([true, false]);
});

test("a switch's blocks go back to the allocator that gave them", async () => {
  const allocator = await compile(
    `static char pool[1 << 20], *next = pool;
     void *malloc(unsigned long size) { return (next += size + 32 - size % 16) - size - 16 + size % 16; }
     void *calloc(unsigned long count, unsigned long size) { return malloc(count * size); }
     void free(void *block) { if (block && ((char *)block < pool || (char *)block > next)) __builtin_trap(); }`,
    '-shared',
    '-fPIC',
    '-fno-builtin',
  );
  const program = await compile(
    '#include <stdlib.h>\nint main(void) { free(malloc(99)), free(calloc(9, 9)); }',
    '-fno-builtin',
  );
  const env = { LD_PRELOAD: `./lean-switch.so ${allocator}` };
  expect(await execa(program, { env, cwd: NATIVE, reject: false })).toMatchObject({ exitCode: 0, stderr: '' });
});

test("a received packet's stamp is on the lab's clock", async () => {
  const program = await compile(`
    #include <stdio.h>
    #include <sys/socket.h>
    #include <time.h>
    int main(void) {
      for (int *option = (int[]){SO_TIMESTAMP, SO_TIMESTAMPNS, 0}; *option; option++) {
        int ends[2];
        char control[64], byte;
        struct msghdr message = {.msg_iov = &(struct iovec){&byte, 1}, .msg_iovlen = 1, .msg_control = control, .msg_controllen = 64};
        socketpair(AF_UNIX, SOCK_DGRAM, 0, ends);
        setsockopt(ends[1], SOL_SOCKET, *option, &(int){1}, sizeof(int));
        send(ends[0], "x", 1, 0);
        recvmsg(ends[1], &message, 0);
        printf("%ld\\n", time(NULL) - *(long *)CMSG_DATA(CMSG_FIRSTHDR(&message)));
      }
    }`);
  const { stdout } = await execa(program, {
    env: { LD_PRELOAD: './lab-clock.so', IBCTL_SLOWDOWN: '2000' },
    cwd: NATIVE,
  });
  expect(stdout).toMatch(/^[01]\n[01]$/);
});

test('Java keeps real time before release 17', () => {
  const survey = ['1.8.0_392', '11.0.2', '17.0.15', '21'].map(
    (version) => `program java openjdk version "${version}"\n`,
  );
  expect(realTimeProgramsIn(`${survey.join('')}program unslowed onos\n`)).toEqual(['Java 8', 'Java 11', 'onos']);
});
