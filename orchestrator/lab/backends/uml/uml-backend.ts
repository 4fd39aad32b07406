// The uml backend as the orchestrator sees it from inside the lab's own kernel. guest.ts starts that kernel.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { NATIVE_FOLDER, SYSTEM_PATH } from '../../../installation.js';
import type { Datapath } from '../../../results/result.js';
import { Shell, type ShellListener } from '../../shell.js';
import { type Backend, type Machine, type MachineSpecification, nodeSettings, type OwnKernel } from '../backend.js';
import { BUNDLES, GUEST, JOB_FILES, V8_FLAGS } from './paths.js';
import { spawnInGuest } from './spawner.js';

export interface UmlSettings extends OwnKernel {
  readonly datapath: Datapath;
  /** Where users' own commands are looked for. */
  readonly usersPath: readonly string[];
}

const PROGRAMS = join(GUEST.job, JOB_FILES.programs);
const OWN_PATH = [join(GUEST.root, 'images/ovs/bin'), join(GUEST.root, NATIVE_FOLDER)];

const installation = {
  root: GUEST.root,
  programs: join(GUEST.root, BUNDLES),
  node: join(PROGRAMS, 'node'),
  nodeFlags: [...V8_FLAGS, '--v8-pool-size=1'],
  path: [...OWN_PATH, PROGRAMS, ...SYSTEM_PATH].join(':'),
};

/** Plain UTC would be looked up in the host's files, at a price in lab time. */
const ENVIRONMENT = { PATH: installation.path, HOME: '/run/home', TZ: 'UTC0' };

/** Java would leave files in the host's /tmp, and find those of other runs there. */
const FOR_USERS = { JAVA_TOOL_OPTIONS: '-XX:-UsePerfData', PYTHONDONTWRITEBYTECODE: '1' };

async function createMachine(node: MachineSpecification, usersPath: readonly string[]): Promise<Machine> {
  const environment = { ...ENVIRONMENT, ...node.environment };
  const first = await spawnInGuest(['new-node'], environment, ['sh']);
  const shell = new Shell(node.name, first, node.listener);
  await shell.run(nodeSettings(node));
  const spawnWith = (variables: Record<string, string>) => (command: readonly string[]) =>
    spawnInGuest(['node', first.pid], { ...environment, ...variables }, command);
  const PATH = [...OWN_PATH, ...usersPath].join(':');
  return {
    shell,
    reference: String(first.pid),
    spawn: spawnWith({}),
    receive: async ({ folder }) => ({ shell, spawn: spawnWith({ ...FOR_USERS, PATH }), folder }),
    async holdNetwork(listener) {
      const holder = await spawnInGuest(['network', first.pid], ENVIRONMENT, ['sh']);
      return { shell: new Shell(`the cables of ${node.name}`, holder, listener), reference: String(holder.pid) };
    },
    kill: () => shell.close(),
  };
}

export async function createUmlBackend(settings: UmlSettings, listener: ShellListener): Promise<Backend> {
  return {
    name: 'uml',
    datapath: settings.datapath,
    ownKernel: settings,
    installation,
    patchPanel: new Shell('the lab', await spawnInGuest(['outside'], ENVIRONMENT, ['sh']), listener),
    versions: {},
    controllerLauncher: [],
    hasNative: (program) => existsSync(join(GUEST.root, NATIVE_FOLDER, program)),
    createMachine: (specification) => createMachine(specification, settings.usersPath),
    // The nodes end with their kernel.
    destroy: async () => {},
  };
}
