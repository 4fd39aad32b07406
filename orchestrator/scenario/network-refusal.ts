import { SchemeError } from '../../schemes/loading/scheme-source.js';
import type { NetworkView } from '../../schemes/network-view.js';
import { schemeOf } from '../../schemes/registry.js';
import { viewOf } from '../../schemes/test-views.js';
import { KeyError } from './document/key-error.js';
import { hostsOf } from './hosts.js';
import { pairKey } from './link-quality.js';
import type { Change, Scenario, ScenarioEvent } from './scenario.js';

/** A link or a switch that an event takes out of the network, by its index. */
type Loss = { readonly link: number } | { readonly switch: number };

function lossesOf(event: ScenarioEvent | Change, { topology: { switches, links } }: Scenario): Loss[] {
  if (event.kind === 'campaign' && 'every' in event.campaign) {
    const { every } = event.campaign;
    if (every === 'switch-down') return switches.map((_, index) => ({ switch: index }));
    return every === 'link-down' || every === 'link-silent' ? links.map((_, link) => ({ link })) : [];
  }
  if (event.kind === 'switch-down') return [{ switch: switches.indexOf(event.switch) }];
  if (event.kind !== 'link-down' && event.kind !== 'link-silent') return [];
  const cables = [...links.keys()].filter((index) => pairKey(links[index] ?? event.link) === pairKey(event.link));
  return [{ link: cables[(event.cable ?? 1) - 1] ?? -1 }];
}

function without(view: NetworkView, loss: Loss): NetworkView {
  const gone = 'switch' in loss ? view.switches[loss.switch]?.id : undefined;
  const stays = (index: number) => !('link' in loss && loss.link === index);
  return {
    ...view,
    controllers: view.controllers.map((each) =>
      each.attachment?.switch === gone ? { name: each.name, ip: each.ip } : each,
    ),
    switches: view.switches.filter(({ id }) => id !== gone),
    links: view.links.filter(({ a, b }, index) => stays(index) && a.switch !== gone && b.switch !== gone),
    tree: [],
  };
}

function wiredView(scenario: Scenario): NetworkView {
  const view = viewOf(scenario.topology, scenario.controllers);
  const hosts = hostsOf(scenario);
  const switches = view.switches.map((node, index) => {
    const ports = [...node.ports];
    for (const { at, port } of hosts)
      if (at === scenario.topology.switches[index]) ports.push(port ?? Math.max(0, ...ports) + 1);
    return { ...node, ports };
  });
  return { ...view, switches };
}

/** Asks the scheme whether it can work on the scenario's network, and on what each single fault leaves of it. */
export function refuseNetwork(scenario: Scenario): void {
  const scheme = schemeOf(scenario);
  if (!scheme.refuseNetwork) return;
  const { topology, options, resilience } = scenario;
  const ask = (view: NetworkView) => {
    try {
      return scheme.refuseNetwork?.(view, { options, resilience });
    } catch (error) {
      throw error instanceof SchemeError ? new KeyError(['scheme'], error.message) : error;
    }
  };
  const whole = wiredView(scenario);
  const refusal = ask(whole);
  if (refusal !== undefined) throw new KeyError(['topology'], refusal);
  for (const [index, event] of scenario.events.entries()) {
    for (const loss of lossesOf(event, scenario)) {
      const name = 'link' in loss ? topology.links[loss.link]?.join('-') : topology.switches[loss.switch];
      // What an earlier event has added is not in the topology.
      const later = name === undefined ? undefined : ask(without(whole, loss));
      if (later !== undefined)
        throw new KeyError(['events', index], `${scheme.name} cannot do without ${name}: ${later}`);
    }
  }
}
