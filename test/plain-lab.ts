import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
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

/** An empty lab that lasts as long as the test. With `pcap`, captures go to that folder under its own. */
export async function labForTest({ pcap = false, ...options } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'ibctl-test-'));
  const lab = await createLab({
    logDirectory: folder,
    pcapDirectory: pcap ? join(folder, 'pcap') : undefined,
    ...options,
  });
  onTestFinished(async () => {
    await lab.destroy();
    await rm(folder, { recursive: true });
  });
  return { lab, folder };
}

export const endNode = (kind, name, number) => ({
  kind,
  name,
  mac: `02:00:00:01:00:0${number}`,
  address: `10.10.0.${number}/16`,
});

/** Each end is a node and a port, as in `S1/2`. */
export const cableBetween = (...ends) =>
  ends.map((end) => ({ node: end.split('/')[0], port: Number(end.split('/')[1]) }));

/** The output of a script that must succeed. */
export async function shellIn(lab, node, script, input?) {
  const { exitCode, stdout, stderr } = await lab.exec(node, ['sh', '-c', script], input);
  expect(exitCode, `${script} in ${node}: ${stderr}`).toBe(0);
  return stdout.trim();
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
