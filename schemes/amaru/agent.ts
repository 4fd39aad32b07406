// Amaru's agent: it takes labels from its neighbours' offers, forwards by them, and offers them on.
import { BROADCAST_MAC, type Cancel, ControlPort, decodeUdpFrame, defineAgent, encodeUdpFrame } from '../agent.js';
import { chooseWays, extended, isLabel, type Label, macOf, type Way, widthFor } from './labels.js';
import { decodeOffer, EVERYONE, encodeOffer, encodeReport, OFFER_PORT, REPORT_PORT } from './messages.js';
import type { Options } from './options.js';
import { rulesOf } from './rules.js';

/** An offer lapses when three repeats have not come, and a fourth is half due. */
const LAPSE_IN_REFRESHES = 3.5;

export default defineAgent<Options>(({ mac, options, bridge, stack, clock, log }) => {
  const heard = new Map<number, { labels: readonly Label[]; cancelLapse: Cancel }>();
  const told = new Map<number, string>();
  /** Paths that have just broken. Neighbours may still offer labels that begin with them. */
  const broken = new Set<Label>();
  let ways: Way[] = [];
  let [controllerIp, highestPort, reports] = ['', 1, 0];

  const isBroken = (label: Label) => [...broken].some((path) => label.startsWith(path));

  function broadcast(port: number, source: string, udpPort: number, payload: Buffer): void {
    const from = { mac: source, ip: '0.0.0.0', port: udpPort };
    bridge.send(port, encodeUdpFrame({ from, to: { mac: BROADCAST_MAC, ip: EVERYONE, port: udpPort }, payload }));
  }

  function offerWhatIsNew(withdrawn: readonly Label[]): void {
    for (const port of bridge.ports()) {
      const onward = ways.filter((way) => way.port !== port);
      const labels = onward.map(({ label }) => extended(label, port, widthFor(highestPort))).filter(isLabel);
      if (labels.join() === (told.get(port) ?? '')) continue;
      told.set(port, labels.join());
      broadcast(port, mac, OFFER_PORT, encodeOffer({ controllerIp, labels, withdrawn }));
    }
  }

  function report({ label, port }: Way): void {
    broadcast(port, macOf(label), REPORT_PORT, encodeReport({ mac, count: ++reports, label }));
  }

  /** Returns whether that is news. */
  function noteBroken(path: Label): boolean {
    if (isBroken(path)) return false;
    broken.add(path);
    clock.after(options.withdrawalMs, () => {
      broken.delete(path);
      update();
    });
    return true;
  }

  function update(withdrawn: readonly Label[] = []): void {
    const [used] = ways;
    const offered = bridge.ports().flatMap((port) => heard.get(port)?.labels.map((label) => ({ label, port })) ?? []);
    const lost = ways.map(({ label }) => label).filter((own) => !offered.some(({ label }) => label === own));
    const news = [...withdrawn, ...lost].filter(noteBroken);
    const usable = offered.filter(({ label }) => !isBroken(label));
    ways = chooseWays(ways, usable, options);
    highestPort = Math.max(highestPort, ...bridge.ports());
    bridge.setTables({ rules: rulesOf(ways, mac, widthFor(highestPort)) });
    offerWhatIsNew(news);

    const [inUse] = ways;
    if (inUse === used) return;
    log(inUse ? `uses the label ${inUse.label} from port ${inUse.port}` : 'has no label');
    if (!inUse) return;
    report(inUse);
    stack.startDhcp(() => void stack.setControllers(`tcp:${controllerIp}:${ControlPort.openflow}`));
  }

  function forget(port: number): void {
    heard.get(port)?.cancelLapse();
    heard.delete(port);
  }

  // Repeats make up for lost frames, and show the neighbours that the link still works.
  clock.every(options.refreshMs, () => {
    told.clear();
    offerWhatIsNew([]);
    if (ways[0]) report(ways[0]);
  });

  return {
    onFrame(frame, port) {
      const datagram = decodeUdpFrame(frame);
      const offer = datagram && decodeOffer(datagram.payload);
      if (!offer) return;
      const isRepeat = heard.get(port)?.labels.join() === offer.labels.join();
      forget(port);
      const cancelLapse = clock.after(LAPSE_IN_REFRESHES * options.refreshMs, () => {
        forget(port);
        update();
      });
      heard.set(port, { labels: offer.labels, cancelLapse });
      controllerIp = offer.controllerIp;
      if (!isRepeat) update(offer.withdrawn);
    },
    onPort(port, up) {
      if (!up) forget(port);
      told.delete(port);
      update();
    },
  };
});
