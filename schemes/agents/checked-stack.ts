import { ipToNumber, macToNumber } from '../../protocols/addresses.js';
import type { SwitchBoot } from '../../protocols/switch-boot.js';
import type { IpStack } from './definition.js';

const GROUP_BIT = 2 ** 40;

function checkAddress(address: string, hasPeer: boolean): void {
  const [, ip = address, length] = /^(.*)\/(\d|[12]\d|3[0-2])$/.exec(address) ?? [];
  ipToNumber(ip);
  if (hasPeer && length) throw new Error(`leave out the prefix length of ${address}, since it has a peer`);
  if (!hasPeer && !length) throw new Error(`give ${address} a prefix length, as in ${address}/16`);
}

function checkTarget(target: string, tls: boolean): void {
  const [, transport, ip = '', port] = /^(tcp|ssl):(.+):(\d+)$/.exec(target) ?? [];
  const wanted = tls ? 'ssl' : 'tcp';
  if (transport !== wanted || Number(port) < 1 || Number(port) > 0xffff)
    throw new Error(`write a controller as ${wanted}:ADDRESS:PORT, not as ${JSON.stringify(target)}`);
  ipToNumber(ip);
}

/** Throws at the agent's own line, where the stack would fail later or do nothing. */
export function checkedStack(stack: IpStack, { dhcp, tls }: Pick<SwitchBoot, 'dhcp' | 'tls'>): IpStack {
  const requireDhcp = () => {
    if (dhcp !== 'agent') throw new Error("let the scheme's boot say dhcp: 'agent', or leave DHCP to the switch");
  };
  return {
    startDhcp(onLease) {
      requireDhcp();
      stack.startDhcp(onLease);
    },
    stopDhcp() {
      requireDhcp();
      return stack.stopDhcp();
    },
    setAddress(address, peer) {
      if (address !== undefined) checkAddress(address, peer !== undefined);
      if (peer) ipToNumber(peer.ip);
      if (peer) macToNumber(peer.mac);
      return stack.setAddress(address, peer);
    },
    setMac(mac) {
      const number = macToNumber(mac);
      if (number === 0 || Math.floor(number / GROUP_BIT) % 2 === 1)
        throw new Error(`choose a unicast address, whose first byte is even, in place of ${mac}`);
      return stack.setMac(mac.toLowerCase());
    },
    setControllers(...targets) {
      for (const target of targets) checkTarget(target, tls);
      return stack.setControllers(...targets);
    },
  };
}
