import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { startEtcdMember } from '../../controller/cluster/etcd-member.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';

// Standard output is for the event log, so what a scheme prints goes where the user will find it.
globalThis.console = new Console(process.stderr);

const configFile = process.argv[2];
if (configFile === undefined) {
  console.error('usage: main.js CONFIG_FILE\nThe replica keeps its data in the folder of that file.');
  process.exit(2);
}

const config: ControllerConfig = JSON.parse(readFileSync(configFile, 'utf8'));
const self = config.replicas.find(({ name }) => name === config.name);
if (!self) throw new Error(`${config.name} is not among the replicas`);
// The election is the longest wait of a start, so the rest of the controller loads meanwhile.
const member = startEtcdMember(config, self.ip, dirname(configFile));
const { runController } = await import('../../controller/run-controller.js');
await runController(config, self, member);
