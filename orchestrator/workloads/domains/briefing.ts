import { generateKeyPairSync } from 'node:crypto';
import { ipToNumber, numberToIp } from '../../../protocols/addresses.js';
import { portKey } from '../../../protocols/control-plane.js';
import type { ControllerConfig } from '../../../protocols/controller-config.js';
import { SWITCH_POOL } from '../../run/addressing.js';
import type { Wiring } from '../../run/wiring.js';
import type { Scenario, ScenarioEvent } from '../../scenario/scenario.js';
import { givenCost } from './overlay.js';

/** All domains share one subnet, so each leases from its own part. */
const POOL_SIZE = 1024;

export function newKeyPair() {
  return generateKeyPairSync('ed25519', {
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
}

/** What each domain's controller is told: its own switches, key and port costs, and the keys to trust. No link. */
export class Briefing {
  private readonly identities;
  /** The wiring with the switches that the scenario's events will add. */
  private readonly eventual: Wiring;

  constructor(
    private readonly scenario: Scenario,
    wiring: Wiring,
  ) {
    this.identities = scenario.domains.map(({ name, trusted }, id) => ({ id, name, trusted, ...newKeyPair() }));
    const changes = scenario.events.flatMap<ScenarioEvent>((event) =>
      event.kind === 'together' ? event.changes : event,
    );
    this.eventual = wiring.after(changes.filter((change) => change.kind === 'add-switch'));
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
      const cost = givenCost(scenario, eventual, link);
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
