import { bfdArguments } from '../../../protocols/bfd.js';
import { encode } from '../../../protocols/openflow/codec.js';
import type { Meter } from '../../../protocols/openflow/rule.js';
import { formatRule } from '../../../protocols/openflow/text.js';
import { toolsProtocol, VENDOR_CLASS } from '../../../protocols/switch-boot.js';
import { type Backend, STATE } from '../backends/backend.js';
import type { SwitchNode } from '../lab.js';
import { quote, writeFile } from '../shell.js';
import type { Keyring } from './keyring.js';
import type { Node } from './node.js';
import { configurationRecord, readEmptyDatabase } from './switch-database.js';

type Files = Record<string, string | Buffer>;

export const AGENT_FILE = `${STATE}/agent.mjs`;

const lines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join('');

function meterMessages(meters: readonly Meter[]): Buffer {
  const additions = meters.map((meter) => encode({ type: 'meter-mod', command: 'add', meter }, meter.id));
  return Buffer.concat([encode({ type: 'hello' }, 0), ...additions]);
}

function settings({ boot, outOfBand, crowded = false }: SwitchNode, { ownKernel }: Backend): string {
  const { inBandRules, ssh, tls, dhcp } = boot;
  const values = {
    in_band_rules: inBandRules,
    ssh,
    tls,
    dhcp,
    bfd: boot.bfdIntervalMs === undefined ? '' : bfdArguments(boot.bfdIntervalMs),
    own_interface: outOfBand ? 'eth0' : 'br0',
    openflow: toolsProtocol(boot),
    crowded: crowded && !ownKernel,
    vendor_class: VENDOR_CLASS,
  };
  return lines(Object.entries(values).map(([key, value]) => `${key}=${quote(String(value))}`));
}

/** Gives switches their factory state: the files that images/ovs/bin/boot-switch boots from. */
export class SwitchFactory {
  private emptyDatabase: Promise<string> | undefined;

  constructor(
    private readonly keyring: Keyring,
    private readonly backend: Backend,
  ) {}

  async boot(node: Node, specification: SwitchNode, ports: readonly number[]): Promise<void> {
    const { boot } = specification;
    this.emptyDatabase ??= readEmptyDatabase(node);
    const files: Files = {
      '/run/openvswitch/conf.db':
        (await this.emptyDatabase) + configurationRecord(specification, ports, STATE, this.backend),
      [`${STATE}/settings`]: settings(specification, this.backend),
      [`${STATE}/rules`]: lines([...boot.rules.map(formatRule), ...(boot.ruleText ? [boot.ruleText] : [])]),
      ...(boot.agentCode !== undefined && { [AGENT_FILE]: boot.agentCode }),
      ...(boot.meters.length > 0 && { [`${STATE}/meters`]: meterMessages(boot.meters) }),
      ...(boot.ssh && this.sshFiles(node)),
      ...(boot.tls && (await this.tlsFiles(node.name))),
    };
    await node.run([...Object.entries(files).map(([file, content]) => writeFile(file, content)), 'boot-switch']);
  }

  private sshFiles(node: Node): Files {
    const environment = Object.entries({ PATH: this.backend.installation.path, ...node.environment });
    const exports = environment.map(([key, value]) => `export ${key}=${quote(value)}`);
    const { hostKeyFile, authorizedKey } = this.keyring.ssh;
    return {
      [`${STATE}/host-key`]: hostKeyFile,
      // Dropbear clears the environment, and its PATH lacks ibctl's commands and in some builds `tc`.
      [`${STATE}/ssh-command`]: lines([...exports, 'eval "$SSH_ORIGINAL_COMMAND"']),
      '/run/home/.ssh/authorized_keys': `command=". ${STATE}/ssh-command" ${authorizedKey}\n`,
    };
  }

  private async tlsFiles(name: string): Promise<Files> {
    const { ca, certificate, key } = await this.keyring.switchCredentials(name);
    return { [`${STATE}/ca.crt`]: ca, [`${STATE}/switch.crt`]: certificate, [`${STATE}/switch.key`]: key };
  }
}
