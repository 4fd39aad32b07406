import { InputError } from '../errors.js';
import type { NodeProcess } from '../lab/lab.js';
import { type Endpoint, readEndpoint } from '../measuring/trace/endpoint.js';
import { type FrameKind, frameOf, usualKind } from '../measuring/trace/frame-kinds.js';
import { traceFrame } from '../measuring/trace/tracer.js';
import type { FrameTrace } from '../results/trace.js';
import { findIgnoringCase, pickName } from '../scenario/document/key-error.js';
import { readInjectedEvent } from '../scenario/keys/events.js';
import type { ScenarioEvent } from '../scenario/scenario.js';
import { pickSwitch } from '../scenario/switch-names.js';
import type { Experiment } from './experiment.js';

/** With the nodes as the user has typed them. */
export interface TraceQuery {
  readonly from: string;
  readonly to: string;
  readonly kind?: FrameKind;
}

/** Takes a user's words about a lab that stays up. It runs wherever the experiment does. */
export class Inspector {
  constructor(private readonly experiment: Experiment) {}

  /** An event as a scenario file would hold it, checked against the network as it is now. */
  readEvent(written: unknown): ScenarioEvent {
    return readInjectedEvent(written, this.experiment.validator());
  }

  async spawn(node: string, command: readonly string[]): Promise<NodeProcess> {
    return this.experiment.lab.spawn(this.runningNode(node).name, command);
  }

  async trace(query: TraceQuery): Promise<FrameTrace> {
    const { testbed } = this.experiment;
    const nodes = [this.runningNode(query.from), this.runningNode(query.to)] as const;
    if (nodes[0].name === nodes[1].name) throw new InputError('FROM and TO are the same node. Name two.');
    if (testbed.wiring.management && nodes.some(({ kind }) => kind !== 'host'))
      throw new InputError(
        "this lab's control traffic is out of band, so it passes no flow table and cannot be traced. Name two hosts.",
      );
    const [from, to] = await Promise.all([readEndpoint(testbed.lab, nodes[0]), readEndpoint(testbed.lab, nodes[1])]);
    const frame = frameOf(query.kind ?? usualKind(from, to), from, to, testbed.controlPlane.openflowPort);
    return traceFrame(testbed, from, to, frame);
  }

  runningNode(text: string): Pick<Endpoint, 'name' | 'kind'> {
    const { topology, network, leader, controllers, hosts = [] } = this.experiment.status();
    const [ofControllers = [], ofHosts = []] = [controllers, hosts].map((nodes) => nodes.map(({ name }) => name));
    if (/^h\d+$/i.test(text) || findIgnoringCase(text, ofHosts))
      return { name: pickName(text, ofHosts, 'host', []), kind: 'host' };
    if (text === 'leader' && leader === null)
      throw new InputError('there is no leader at this point. Name a controller, such as C1.');
    const typed = text === 'leader' ? String(leader) : text;
    const kind = /^c\d+$/i.test(typed) ? 'controller' : 'switch';
    const name = kind === 'switch' ? pickSwitch(topology, typed, []) : pickName(typed, ofControllers, kind, []);
    if (network.off.includes(name))
      throw new InputError(`${name} has no power. Run: ibctl lab inject ${kind}-up ${name}`);
    return { name, kind };
  }
}
