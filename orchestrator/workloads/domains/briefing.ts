import { generateKeyPairSync } from 'node:crypto';
import { ipToNumber, numberToIp } from '../../../protocols/addresses.js';
import { portKey } from '../../../protocols/control-plane.js';
import type { ControllerConfig } from '../../../protocols/controller-config.js';
import type { Scenario, ScenarioEvent } from '../../scenario/scenario.js';
import { SWITCH_POOL } from '../../testbed/addressing.js';
import type { WiredLink, Wiring } from '../../testbed/wiring.js';

/** All domains share one subnet, so each leases from its own part. */
const POOL_SIZE = 1024;

export function newKeyPair() {
  return generateKeyPairSync('ed25519', {
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
}

/** What an operator would configure for a link under the scenario's metric, knowing how it was built. */
function configuredCost({ peering }: Scenario, wiring: Wiring, link: WiredLink): number | undefined {
  if (peering.metric === 'hops') return undefined;
  if (peering.metric === 'bandwidth') return wiring.bandwidthOf(link) ?? undefined;
  const given = peering.latencies.findLast(({ link: ends, cable }) =>
    cable === undefined ? wiring.linksBetween(ends).includes(link) : wiring.linkOf({ link: ends, cable }) === link,
  );
  const latencyMs = given?.latencyMs ?? (wiring.impairmentOf(link).delayMs || undefined);
  return latencyMs === undefined ? undefined : Math.round(latencyMs * 1000);
}

/** What each domain's controller is told: its own switches, key and port costs, and the keys to trust. No link. */
export class Briefing {
  private readonly identities;
  private foreseen: Wiring | undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly wiring: Wiring,
  ) {
    this.identities = scenario.domains.map(({ name, trusted }, id) => ({ id, name, trusted, ...newKeyPair() }));
  }

  /** With the switches and links that the scenario's events will add. */
  private get eventual(): Wiring {
    this.foreseen ??= this.wiring.after(
      this.scenario.events
        .flatMap<ScenarioEvent>((event) => (event.kind === 'together' ? event.changes : event))
        .filter((change) => change.kind === 'add-switch' || change.kind === 'add-link'),
    );
    return this.foreseen;
  }

  /** As the controllers were told it. They hear of no later `link-set`, and of no link that was not foreseen. */
  costOf({ cable }: WiredLink): number | undefined {
    const known = this.eventual.linkAt(cable[0]);
    return known && configuredCost(this.scenario, this.eventual, known);
  }

  /** Whether the switch's own controller was told to admit it. */
  covers(name: string, wiring: Wiring): boolean {
    const known = this.eventual.nameOf(wiring.macOf(name));
    return known !== undefined && this.eventual.domainOf(known) === wiring.domainOf(name);
  }

  configure(config: ControllerConfig): ControllerConfig {
    const { scenario, eventual, identities } = this;
    const own = identities[eventual.domainOf(config.name)];
    if (!own) throw new Error(`${config.name} has no domain`);
    const isOwn = (node: string) => eventual.domainOf(node) === own.id;
    const portCosts = eventual.links.flatMap((link) => {
      const cost = this.costOf(link);
      const ends = cost === undefined ? [] : link.cable.filter(({ node }) => isOwn(node));
      return ends.map(({ node, port }) => [portKey({ switch: eventual.macOf(node), port }), cost]);
    });
    const { metric, keepaliveMs, mergeRules } = scenario.peering;
    return {
      ...config,
      pool: { first: numberToIp(ipToNumber(SWITCH_POOL.first) + own.id * POOL_SIZE), size: POOL_SIZE },
      ownSwitches: eventual.switches.filter(isOwn).map((name) => eventual.macOf(name)),
      peering: {
        id: own.id,
        name: own.name,
        privateKey: own.privateKey,
        trusted: identities.flatMap(({ id, name, trusted, publicKey }) => (trusted ? [{ id, name, publicKey }] : [])),
        metric,
        portCosts: Object.fromEntries(portCosts),
        keepaliveMs,
        mergeRules,
      },
    };
  }
}
