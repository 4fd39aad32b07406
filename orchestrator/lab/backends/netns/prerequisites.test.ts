import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { netnsPrerequisites } from './prerequisites.js';

test.each([
  ['etcd', 'echo etcd Version: 3.3.25; echo Go Version: go1.18.1', false, /is version 3\.3\.25, and labs need 3\.4/],
  ['etcd', 'echo etcd Version: 3.4.0', true, /3\.4\.0/],
  ['etcd', 'echo etcd Version: 3.10.1', true, /3\.10\.1/],
  ['etcd', 'echo cannot open libc >&2; exit 127', false, /does not tell its version \(cannot open libc\)/],
  ['ovs-vswitchd', "echo 'ovs-vswitchd (Open vSwitch) 2.9.8'", false, /labs need 2\.13/],
  ['ovs-vswitchd', "echo 'ovs-vswitchd (Open vSwitch) 3.6.90'", true, /3\.6\.90/],
])('an %s that answers with "%s" will do: %s', async (program, script, met, detail) => {
  const folder = mkdtempSync(join(tmpdir(), 'ibctl-programs-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  for (const name of program === 'etcd' ? [program] : [program, 'ovsdb-server', 'ovsdb-tool', 'ovs-vsctl', 'ovs-ofctl'])
    writeFileSync(join(folder, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder);
  const name = program === 'etcd' ? 'etcd-server' : 'openvswitch-switch';
  expect(await netnsPrerequisites()).toContainEqual(
    expect.objectContaining({ name, met, detail: expect.stringMatching(detail) }),
  );
});
