import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../orchestrator/installation.js';

/** A folder that stands for a machine's root, with these shell scripts in place of its programs. */
function machine(programs) {
  const system = mkdtempSync(join(tmpdir(), 'ibctl setup '));
  onTestFinished(() => rmSync(system, { recursive: true }));
  const folders = ['fakes', 'usr/sbin', 'usr/local/bin', 'etc/rc2.d', 'etc/systemd/system/multi-user.target.wants'];
  for (const folder of [...folders, 'checkout/dist/cli']) mkdirSync(join(system, folder), { recursive: true });
  writeFileSync(join(system, 'checkout/dist/cli/main.js'), '#!/usr/bin/env node\nconsole.log("ran", process.argv[2])');
  const always = { systemctl: 'exit 1', 'update-rc.d': 'exit 1', 'apt-cache': '', npm: 'echo /home/me/.nvm' };
  for (const [name, script] of Object.entries({ ...always, ...programs }))
    writeFileSync(join(system, 'fakes', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });

  const env = {
    PATH: `${system}/fakes:${process.env.PATH}`,
    SYSTEM: system,
    SETUP: join(packageRoot, 'scripts/setup'),
  };
  const prelude = 'source "$SETUP"; system=$SYSTEM; root=$SYSTEM/checkout';
  return {
    path: (name) => join(system, name),
    run: (commands) => execa('bash', ['-c', `${prelude}; ${commands}`], { env, reject: false }),
  };
}

test.each([
  ['fails', 'exit 100', 3],
  ['is interrupted', 'kill -s TERM $PPID', 130],
])('an installation that %s halfway leaves no new service enabled, and the policy as it was', async (_, end, code) => {
  const wants = 'etc/systemd/system/multi-user.target.wants';
  const links = [`${wants}/etcd.service`, 'etc/rc2.d/S01openvswitch-testcontroller'];
  const enable = links.map((link) => `ln -s /dev/null "$SYSTEM/${link}"`).join('; ');
  const { path, run } = machine({ 'apt-get': `[ $1 = install ] || exit 0; ${enable}; ${end}` });
  writeFileSync(path('usr/sbin/policy-rc.d'), 'theirs');

  const { exitCode } = await run(
    `ln -s /dev/null "$system/${wants}/ssh.service"; install_without_services etcd-server`,
  );
  expect(exitCode).toBe(code);
  expect([...readdirSync(path(wants)), ...readdirSync(path('etc/rc2.d'))]).toEqual(['ssh.service']);
  expect(readFileSync(path('usr/sbin/policy-rc.d'), 'utf8')).toBe('theirs');
});

test.each([
  ['docker-cli|docker.io|chromium', 'chromium docker-cli docker.io'],
  ['docker.io|chromium-browser', 'chromium-browser docker.io'],
])('of %s, it installs %s', async (known, installed) => {
  const { run } = machine({
    'apt-get': '',
    'apt-cache': `case $2 in ${known}) echo '  Candidate: 1.0';; *) echo '  Candidate: (none)';; esac`,
  });
  const { stdout } = await run('install_without_services docker.io docker-cli,docker.io chromium,chromium-browser');
  expect(stdout).toBe(`Installing system packages: ${installed}`);
});

test("the command works on sudo's PATH, which lacks the user's Node, and a second set-up renews it", async () => {
  const { path, run } = machine({});
  await run('offer_command');
  expect((await run('offer_command')).stdout).toMatch(/^The command is/);
  const { stdout } = await execa(path('usr/local/bin/ibctl'), ['a b'], { env: { PATH: '/usr/bin:/bin' } });
  expect(stdout).toBe('ran a b');
  expect(readFileSync(path('usr/local/bin/ibctl'), 'utf8')).toContain(process.execPath);
});

test("where npm's own commands go to /usr/local, the command is the link that npm would make", async () => {
  const { path, run } = machine({ npm: 'echo "$SYSTEM/usr/local"' });
  await run('offer_command');
  expect((await execa(path('usr/local/bin/ibctl'), ['linked'])).stdout).toBe('ran linked');
  expect(existsSync(path('usr/local/lib/node_modules/ibctl/dist'))).toBe(true);
});

test.each([
  ["a user's own", '#!/bin/sh\necho mine\n'],
  ["another checkout's", `#!/bin/sh\n# Written by the set-up of ibctl in ${packageRoot}\n`],
])('%s command stays as it is', async (_, text) => {
  const { path, run } = machine({});
  writeFileSync(path('usr/local/bin/ibctl'), text, { mode: 0o755 });
  expect((await run('offer_command')).stdout).toContain('is another installation');
  expect(readFileSync(path('usr/local/bin/ibctl'), 'utf8')).toBe(text);
});

test.each([
  ['', 0, 0, 'labs will run under Docker'],
  ['', 3, 3, 'no lab can run here yet'],
  ['--tests', 0, 3, 'the tests need the netns backend'],
])(
  'with an old etcd, "setup %s" and a doctor of Docker that exits %i, it exits %i',
  async (flag, docker, code, text) => {
    const findings = '  too old   etcd-server   etcd is version 3.3.25\\n   mend: copy a newer etcd\\n';
    const doctor = `built_ibctl() { [[ $3 == netns ]] || return ${docker}; printf '${findings}'; return 3; }`;
    const { exitCode, stderr } = await machine({}).run(`${doctor}; check_versions ${flag}`);
    expect(exitCode).toBe(code);
    expect(stderr).toMatch(new RegExp(`3.3.25.*copy a newer etcd.*${text}`, 's'));
  },
);
