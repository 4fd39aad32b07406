import { afterEach, expect, test, vi } from 'vitest';
import { doctorCommand } from './doctor.js';

const etcd = vi.hoisted(() => ({ name: 'etcd-server', met: true, outdated: false, detail: 'etcd', mend: 'copy one' }));
vi.mock('../orchestrator/lab/backends/uml/prerequisites.js', () => ({
  umlPrerequisites: async () => [{ name: 'kernel', met: false, detail: 'not built', mend: 'ibctl kernel build' }],
}));
vi.mock('../orchestrator/lab/backends/netns/prerequisites.js', () => ({ netnsPrerequisites: async () => [etcd] }));
vi.mock('../orchestrator/lab/backends/docker/prerequisites.js', () => ({
  dockerPrerequisites: async () => [{ name: 'engine', met: true, detail: 'Docker', mend: '' }],
}));
vi.mock('../orchestrator/lab/slowed-clock/library.js', () => ({
  clockPrerequisite: async () => ({ name: 'lab clock', met: false, detail: 'no library', mend: 'install gcc' }),
}));
afterEach(() => vi.restoreAllMocks());

async function findings() {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  await doctorCommand().parseAsync([], { from: 'user' });
  return log.mock.calls.join('\n');
}

test('without the lab clock netns is still ready, and the mend is named', async () => {
  Object.assign(etcd, { met: true, outdated: false });
  expect(await findings()).toMatch(/netns backend is ready.*in real time\s+mend: install gcc.*will use netns/s);
});

test('with an old etcd the choice falls to Docker, in the words that scripts/setup looks for', async () => {
  Object.assign(etcd, { met: false, outdated: true });
  expect(await findings()).toMatch(/^ *too old +etcd-server.*\n +mend: copy one[\s\S]*will use docker/m);
});
