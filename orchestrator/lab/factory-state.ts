import { formatMeter, formatRule } from '../../protocols/openflow/text.js';
import { VENDOR_CLASS } from '../../protocols/switch-boot.js';
import { STATE } from './backend.js';
import type { Keyring } from './keyring.js';
import type { SwitchNode } from './lab.js';
import { quote, writeFile } from './shell.js';

const lines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join('');

function settings({ mac, boot }: SwitchNode): string {
  const values = {
    mac,
    fail_mode: boot.failMode,
    rstp: boot.rstp,
    in_band_rules: boot.inBandRules,
    ssh: boot.ssh,
    tls: boot.tls,
    dhcp: boot.dhcp,
    vendor_class: VENDOR_CLASS,
  };
  return lines(Object.entries(values).map(([key, value]) => `${key}=${quote(String(value))}`));
}

/** The commands that write the files which images/ovs/bin/boot-switch boots from. */
export async function writeFactoryState(node: SwitchNode, keyring: Keyring, path: string): Promise<string[]> {
  const files: Record<string, string | Buffer> = {
    [`${STATE}/settings`]: settings(node),
    [`${STATE}/meters`]: lines(node.boot.meters.map((meter) => formatMeter(meter))),
    [`${STATE}/rules`]: lines(node.boot.rules.map((rule) => formatRule(rule))),
  };
  if (node.boot.ssh) {
    files[`${STATE}/host-key`] = keyring.ssh.hostKeyFile;
    // Dropbear sets a PATH of its own, which in some builds lacks `tc`.
    files[`${STATE}/ssh-command`] = `export PATH=${quote(path)}\neval "$SSH_ORIGINAL_COMMAND"\n`;
    files['/run/home/.ssh/authorized_keys'] = `command=". ${STATE}/ssh-command" ${keyring.ssh.authorizedKey}\n`;
  }
  if (node.boot.tls) {
    const { ca, certificate, key } = await keyring.switchCredentials(node.name);
    files[`${STATE}/ca.crt`] = ca;
    files[`${STATE}/switch.crt`] = certificate;
    files[`${STATE}/switch.key`] = key;
  }
  return Object.entries(files).map(([file, content]) => writeFile(file, content));
}
