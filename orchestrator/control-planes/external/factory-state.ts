import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { ipToNumber, numberToIp } from '../../../protocols/addresses.js';
import type { SwitchBoot } from '../../../protocols/switch-boot.js';
import type { ExternalOptions } from '../../scenario/keys/external-options.js';
import { PREFIX_LENGTH, SWITCH_POOL } from '../../testbed/addressing.js';
import type { Wiring } from '../../testbed/wiring.js';

const DHCP_CLIENTS = { static: 'none', dhcp: 'address', 'option-43': 'option-43' } as const;
/** Given the choice, ovs-testcontroller 3.1 takes 1.5, and then sends packet-outs that the switch refuses. */
const VERSIONS = ['OpenFlow10', 'OpenFlow11', 'OpenFlow12', 'OpenFlow13', 'OpenFlow14'];
/** A switch has its hidden rules, which carry its DHCP, only while it has some in-band controller. Nothing listens here. */
const NOBODY = 'tcp:127.0.0.1:9';

/** The state that a scenario declares for its switches. */
export class FactoryState {
  private readonly rulesFile: string | undefined;
  private readonly ruleText: string | undefined;

  constructor(
    private readonly options: ExternalOptions,
    private readonly wiring: Wiring,
    folder: string,
  ) {
    const { rules } = options.switch;
    if (rules === null) return;
    this.rulesFile = resolve(folder, rules);
    // Open vSwitch would take a byte order mark for part of the first rule.
    this.ruleText = readFileSync(this.rulesFile, 'utf8')
      .replace(/^\uFEFF/, '')
      .replace(/\r\n?/g, '\n');
  }

  /** A switch has read the rules from a copy, so its complaint names the wrong file. */
  blameRules(error: Error): Error {
    const [, line, problem] = /^\s*ovs-ofctl: \S*\/rules:(\d+): (.*)$/m.exec(error.message) ?? [];
    if (this.rulesFile === undefined || problem === undefined) return error;
    return new Error(`${this.rulesFile}:${line}: ${problem}. Write the rules as "ovs-ofctl add-flows" takes them.`);
  }

  /** Null where the address comes from the user's DHCP server. */
  ipOf(name: string): string | null {
    if (this.options.switch.address !== 'static') return null;
    return numberToIp(ipToNumber(SWITCH_POOL.first) + this.wiring.switches.indexOf(name));
  }

  bootOf(name: string): SwitchBoot {
    const { address, inBand, failMode, rstp, agent, openflow, openflow15 } = this.options.switch;
    const targets = this.wiring.controllers.map(({ ip }) => `tcp:${ip}:${this.options.controller.port}`);
    const ip = this.ipOf(name);
    const inBandRules = inBand && !this.wiring.management;
    const offered = openflow15 ? [...VERSIONS, 'OpenFlow15'] : VERSIONS;
    const untilLease = inBandRules && failMode === 'secure' ? [NOBODY] : undefined;
    return {
      failMode,
      rstp,
      inBandRules,
      protocols: openflow ? [`OpenFlow${openflow.replace('.', '')}`] : offered,
      rules: [],
      meters: [],
      ssh: false,
      tls: false,
      dhcp: DHCP_CLIENTS[address],
      address: ip === null ? undefined : `${ip}/${PREFIX_LENGTH}`,
      controllers: address === 'option-43' ? untilLease : targets,
      ruleText: this.ruleText,
      agentCommand: agent ?? undefined,
    };
  }
}
