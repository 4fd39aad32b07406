// Runs on every switch. The port where the controller's beacon arrives first becomes the switch's uplink.
// docs/guides/agents.md in ibctl explains it.
import {
  type AgentRule,
  BROADCAST_MAC,
  type Cancel,
  ControlPort,
  decodeUdpFrame,
  defineAgent,
  output,
  Port,
} from 'ibctl/scheme/agent';

function rulesFor(uplink: number, controllerMac: string): AgentRule[] {
  return [
    { priority: 40, match: { ethDst: controllerMac }, actions: [output(uplink)] },
    // What the controller sends goes to everyone. Taking it from the uplink alone keeps it from circling.
    { priority: 30, match: { ethSrc: controllerMac, inPort: uplink }, actions: [output(Port.all)] },
    { priority: 20, match: { ethSrc: controllerMac }, actions: [] },
    { priority: 10, match: { ethDst: BROADCAST_MAC }, actions: [output(uplink)] },
  ];
}

export default defineAgent<{ beaconMs: number }>(({ options, bridge, stack, clock, log }) => {
  let uplink: number | undefined;
  let cancelTimeout: Cancel | undefined;

  function giveUp(): void {
    log(`gives up port ${uplink}`);
    uplink = undefined;
    cancelTimeout?.();
    bridge.setTables({});
  }

  return {
    onFrame(frame, port) {
      const controller = decodeUdpFrame(frame)?.from;
      if (!controller) return;
      if (uplink === undefined && bridge.ports().includes(port)) {
        log(`takes port ${port}`);
        uplink = port;
        bridge.setTables({ rules: rulesFor(uplink, controller.mac) });
        stack.startDhcp(() => stack.setControllers(`tcp:${controller.ip}:${ControlPort.openflow}`));
      }
      if (port !== uplink) return;
      bridge.packetOut(port, [output(Port.all)], frame);
      cancelTimeout?.();
      cancelTimeout = clock.after(2.5 * options.beaconMs, giveUp);
    },

    onPort(port, up) {
      if (!up && port === uplink) giveUp();
    },
  };
});
