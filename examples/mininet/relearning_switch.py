"""A learning switch that forgets everything when a port changes, so that hosts find the way around a failed link."""
from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import MAIN_DISPATCHER, set_ev_cls
from os_ken.ofproto import ofproto_v1_3 as of
from os_ken.ofproto import ofproto_v1_3_parser as messages


class RelearningSwitch(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.switches = {}  # by datapath id
        self.ports = {}  # by datapath id, then by MAC address

    def add_rule(self, switch, priority, port, **match):
        actions = [messages.OFPActionOutput(port, of.OFPCML_NO_BUFFER)]
        instructions = [messages.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, actions)]
        match = messages.OFPMatch(**match)
        switch.send_msg(messages.OFPFlowMod(switch, priority=priority, match=match, instructions=instructions))

    def forget(self, switch):
        self.ports[switch.id] = {}
        switch.send_msg(messages.OFPFlowMod(switch, command=of.OFPFC_DELETE, out_port=of.OFPP_ANY, out_group=of.OFPG_ANY))
        self.add_rule(switch, 0, of.OFPP_CONTROLLER)

    @set_ev_cls(ofp_event.EventOFPStateChange, MAIN_DISPATCHER)
    def connected(self, event):
        self.logger.info("switch %d connected", event.datapath.id)
        self.switches[event.datapath.id] = event.datapath
        self.forget(event.datapath)

    @set_ev_cls(ofp_event.EventOFPPortStatus, MAIN_DISPATCHER)
    def port_changed(self, event):
        for switch in self.switches.values():
            self.forget(switch)

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def unknown_frame(self, event):
        switch, in_port, frame = event.msg.datapath, event.msg.match["in_port"], event.msg.data
        destination, source = frame[0:6].hex(":"), frame[6:12].hex(":")
        ports = self.ports[switch.id]
        ports[source] = in_port
        if destination in ports:
            self.add_rule(switch, 1, ports[destination], eth_src=source, eth_dst=destination)
        actions = [messages.OFPActionOutput(ports.get(destination, of.OFPP_FLOOD))]
        switch.send_msg(messages.OFPPacketOut(switch, of.OFP_NO_BUFFER, in_port, actions, frame))
