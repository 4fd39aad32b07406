import { createHash, randomUUID } from 'node:crypto';
import { bfdColumn } from '../../../protocols/bfd.js';
import type { Backend } from '../backends/backend.js';
import type { SwitchNode } from '../lab.js';
import { interfaceName, type Node } from './node.js';

type Row = Readonly<Record<string, unknown>>;

const map = (entries: Readonly<Record<string, string>>) => ['map', Object.entries(entries)];

/** A database file that holds only the schema of the Open vSwitch installed in this node. */
export async function readEmptyDatabase(node: Node): Promise<string> {
  const { exitCode, stdout, stderr } = await node.exec(['sh', '-c', 'cd /run && ovsdb-tool create empty && cat empty']);
  if (exitCode !== 0) throw new Error(`${node.name}: cannot create a database: ${stderr.trim()}`);
  return stdout;
}

/**
 * The record that makes an empty database this switch's, in the file format of ovsdb(5). Creating and filling each
 * database with Open vSwitch's own tools would take a quarter of a switch's boot.
 */
export function configurationRecord(
  { mac, datapathId, boot }: SwitchNode,
  ports: readonly number[],
  keyFolder: string,
  { datapath, ownKernel }: Pick<Backend, 'datapath' | 'ownKernel'>,
): string {
  const tables: Record<string, Record<string, Row>> = {};
  const insert = (table: string, row: Row) => {
    const uuid = randomUUID();
    tables[table] = { ...tables[table], [uuid]: row };
    return ['uuid', uuid];
  };
  // Without this, Open vSwitch deletes the queues of each port that it is given, and with them the link's capacity.
  const qos = insert('QoS', { type: 'linux-noop' });
  const port = (name: string, row: Row) =>
    insert('Port', { name, qos, interfaces: insert('Interface', { name, ...row }) });

  // Setting a bridge's first controller flushes its tables, so a secure switch boots with one that only listens.
  const placeholder = { target: 'ptcp:6653:127.0.0.1', type: 'primary', connection_mode: 'out-of-band' };
  const mode = boot.inBandRules ? 'in-band' : 'out-of-band';
  const presets = (boot.controllers ?? []).map((target) => ({ target, connection_mode: mode, max_backoff: 1000 }));
  const needsPlaceholder = boot.failMode === 'secure' && (presets.length === 0 || boot.meters.length > 0);
  const controllers = [...(needsPlaceholder ? [placeholder] : []), ...presets];
  const keys = {
    private_key: `${keyFolder}/switch.key`,
    certificate: `${keyFolder}/switch.crt`,
    ca_cert: `${keyFolder}/ca.crt`,
  };
  const bfd = boot.bfdIntervalMs === undefined ? undefined : map(bfdColumn(boot.bfdIntervalMs));
  const bridgePorts = [
    port('br0', { type: 'internal' }),
    ...ports.map((number) => port(interfaceName(number), { ofport_request: number, bfd })),
  ];
  insert('Open_vSwitch', {
    // Left alone, every switch would start threads for every core of the host. A lab's own kernel has one core.
    other_config: map(ownKernel ? {} : { 'n-handler-threads': '1', 'n-revalidator-threads': '1' }),
    ssl: boot.tls ? insert('SSL', keys) : undefined,
    bridges: insert('Bridge', {
      name: 'br0',
      datapath_type: datapath === 'kernel' ? 'system' : 'netdev',
      fail_mode: boot.failMode,
      protocols: boot.protocols && ['set', boot.protocols],
      rstp_enable: boot.rstp,
      other_config: map({
        hwaddr: mac,
        ...(datapathId && { 'datapath-id': datapathId }),
        'disable-in-band': String(!boot.inBandRules),
      }),
      controller: ['set', controllers.map((row) => insert('Controller', row))],
      ports: ['set', bridgePorts],
    }),
  });

  const json = `${JSON.stringify(tables)}\n`;
  return `OVSDB JSON ${Buffer.byteLength(json)} ${createHash('sha1').update(json).digest('hex')}\n${json}`;
}
