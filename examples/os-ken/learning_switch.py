"""A learning switch for OpenFlow 1.3, as an os-ken application.

It knows nothing of in-band control. Open vSwitch's hidden rules carry the sessions, and it forwards the ARP
of farther switches like any other frame.
"""
from os_ken.base.app_manager import OSKenApp
from os_ken.controller import ofp_event
from os_ken.controller.handler import CONFIG_DISPATCHER, MAIN_DISPATCHER, set_ev_cls
from os_ken.lib.packet.ethernet import ethernet
from os_ken.ofproto import ofproto_v1_3 as of
from os_ken.ofproto import ofproto_v1_3_parser as messages

IDLE_SECONDS = 60


def install(switch, priority, match, action, **more):
    apply = messages.OFPInstructionActions(of.OFPIT_APPLY_ACTIONS, [action])
    switch.send_msg(messages.OFPFlowMod(switch, priority=priority, match=match, instructions=[apply], **more))


class LearningSwitch(OSKenApp):
    OFP_VERSIONS = [of.OFP_VERSION]

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.port_of = {}  # by switch and MAC address

    @set_ev_cls(ofp_event.EventOFPSwitchFeatures, CONFIG_DISPATCHER)
    def ask_for_unknown_frames(self, event):
        switch = event.msg.datapath
        self.logger.info("switch %012x connected", switch.id)
        install(switch, 0, messages.OFPMatch(), messages.OFPActionOutput(of.OFPP_CONTROLLER, of.OFPCML_NO_BUFFER))

    @set_ev_cls(ofp_event.EventOFPPacketIn, MAIN_DISPATCHER)
    def learn_and_forward(self, event):
        switch, in_port, frame = event.msg.datapath, event.msg.match["in_port"], event.msg.data
        header, _, _ = ethernet.parser(frame)
        self.port_of[switch.id, header.src] = in_port

        out_port = self.port_of.get((switch.id, header.dst), of.OFPP_FLOOD)
        forward = messages.OFPActionOutput(out_port)
        if out_port != of.OFPP_FLOOD:
            match = messages.OFPMatch(in_port=in_port, eth_src=header.src, eth_dst=header.dst)
            install(switch, 1, match, forward, idle_timeout=IDLE_SECONDS)
        switch.send_msg(messages.OFPPacketOut(switch, of.OFP_NO_BUFFER, in_port, [forward], frame))
