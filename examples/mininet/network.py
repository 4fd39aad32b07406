"""Four switches in a ring, and a host on two neighbours. In Mininet: sudo mn --custom network.py --topo ring --link tc"""
from mininet.topo import Topo


class Ring(Topo):
    def build(self):
        switches = [self.addSwitch(f"s{number}") for number in range(1, 5)]
        self.addLink(self.addHost("h1"), switches[0], bw=100)
        self.addLink(self.addHost("h2"), switches[1], bw=100)
        for one, other in zip(switches, switches[1:] + switches[:1]):
            self.addLink(one, other, bw=10, delay="2ms")


topos = {"ring": Ring}
