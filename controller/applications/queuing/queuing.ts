import type { StartApplication } from '../application.js';
import { PortSetup } from '../port-setup.js';
import { queueCommand } from './queue-command.js';

/** Sharma's queuing: on every port, control traffic is served before data. */
export const queuing: StartApplication = (leadership, config) => {
  if (!config.queuing) return undefined;
  const setup = new PortSetup(leadership, {
    title: 'Creating queues',
    portsOf: ({ ports }) => ports,
    command: (ports) => queueCommand(ports, `${leadership.self.ip}/${config.prefixLength}`),
    onDone: (id, ports) =>
      leadership.log({ event: 'milestone', name: 'queues-created', switch: id, value: ports.length }),
  });
  return { onManaged: (id) => setup.startOver(id), onView: () => setup.update(), busy: () => setup.busy };
};
