import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { runController } from '../../controller/run-controller.js';
import type { ControllerConfig } from '../../protocols/controller-config.js';

const configFile = process.argv[2];
if (configFile === undefined) {
  console.error('usage: main.js CONFIG_FILE\nThe replica keeps its data in the folder of that file.');
  process.exit(2);
}

const config: ControllerConfig = JSON.parse(readFileSync(configFile, 'utf8'));
await runController(config, dirname(configFile));
