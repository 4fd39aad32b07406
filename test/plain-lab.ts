import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { createLab } from '../orchestrator/lab/create-lab.js';

/** An empty lab that lasts as long as the test file. */
export async function labForFile() {
  const logDirectory = await mkdtemp(join(tmpdir(), 'ibctl-test-'));
  const lab = await createLab({ logDirectory });
  afterAll(async () => {
    await lab.destroy();
    await rm(logDirectory, { recursive: true });
  });
  return lab;
}

/** A switch that follows the given rules and has no part in any scheme. */
export function plainSwitch(name, mac, rules) {
  const boot = {
    failMode: 'secure',
    rstp: false,
    inBandRules: false,
    rules,
    meters: [],
    ssh: false,
    dhcp: 'agent',
    tls: false,
  };
  return { kind: 'switch', name, mac, boot, dhcpDelayMs: 0 };
}

/** Starts a line of JavaScript in a node. */
export const spawnScript = (lab, node, script) => lab.spawn(node, [lab.program('')[0], '-e', script]);
