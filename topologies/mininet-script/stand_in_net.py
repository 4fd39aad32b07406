"""Mininet's network, nodes and links. They start nothing, and hand out ports and addresses as Mininet 2.3 does."""

import ipaddress
from functools import partial

from recording import Built, Inert, Part, Problem, Script, append


class Intf(Part):
    def __init__(self, name="", node=None, port=None, link=None, **options):
        self.name, self.link, self.params, self.ip, self.mac = name, link, {}, None, None
        self.node = as_node(node)
        self.port = self.node.newPort() if port is None else port
        self.node.intfs[self.port] = self
        self.name = name or f"{self.node}-eth{self.port}"
        self.config(**options)
        if link is None:
            Script.ignored_calls.add("Intf")

    def __str__(self):
        return str(self.name)

    def config(self, ip=None, mac=None, **options):
        self.ip, self.mac = ip or self.ip, mac or self.mac
        self.params.update(options)

    def setIP(self, ip, prefixLen=8):
        self.ip = ip if "/" in str(ip) else f"{ip}/{prefixLen}"

    def setMAC(self, mac):
        self.mac = mac


class Node(Part):
    def __init__(self, name="", *args, **options):
        self.name, self.params, self.intfs = name, options, {}
        self._role, self._line = "other", Script.line()

    def __str__(self):
        return str(self.name)

    def newPort(self):
        taken = [port for port in self.intfs if isinstance(port, int)]
        return max(taken) + 1 if taken else int(self._role == "switch")

    def intfList(self):
        return [self.intfs[port] for port in sorted(self.intfs, key=lambda port: str(port).zfill(9))]

    def intf(self, intf=None):
        if isinstance(intf, Intf):
            return intf
        return next((each for each in self.intfList() if intf in (None, each.name)), Part())

    defaultIntf = intf

    def setIP(self, ip, prefixLen=8, intf=None, **_):
        self.intf(intf).setIP(ip, prefixLen)

    def setMAC(self, mac, intf=None):
        self.intf(intf).setMAC(mac)

    def IP(self, intf=None):
        ip = vars(self.intf(intf)).get("ip") or self.params.get("ip")
        return ip and str(ip).partition("/")[0]

    def MAC(self, intf=None):
        return vars(self.intf(intf)).get("mac") or self.params.get("mac")

    def configDefault(self, **options):
        self.params.update(options)
        if self.intfs:
            self.intf().config(ip=self.params.get("ip"), mac=self.params.get("mac"))

    def start(self, *args, **options):
        pass


def as_node(node):
    """A script may link what the stand-in knows nothing of."""
    return node if isinstance(node, Node) and "intfs" in vars(node) else Node(type(node).__name__)


class Link(Part):
    """A script may make one directly, or through a subclass that sets its options."""

    made = []

    def __init__(self, node1, node2, port1=None, port2=None, intfName1=None, intfName2=None, *args, **options):
        own = {key + end: options.pop(key + end, None) for key in ("params", "addr", "cls") for end in "12"}
        intf = options.pop("intf", None)

        def plug(end, node, port, name):
            kind = own["cls" + end] or intf
            preset = kind.keywords if isinstance(kind, partial) else {}
            settings = {**preset, "mac": own["addr" + end], **(own["params" + end] or {}), **options}
            if port is not None:
                settings["port"] = port
            return Intf(**{**settings, "name": name, "node": node, "link": self})

        self.intf1, self.intf2 = plug("1", node1, port1, intfName1), plug("2", node2, port2, intfName2)
        self._line = Script.line()
        append(Link.made, self)

    def delete(self):
        Link.made.remove(self)
        for intf in (self.intf1, self.intf2):
            intf.node.intfs.pop(intf.port, None)


class Mininet(Part):
    latest = None

    def __init__(self, topo=None, switch=None, host=None, controller=None, link=Link, intf=None, build=True, **options):
        Mininet.latest, Link.made = self, []
        self.topo, self.switch, self.host, self.link, self.built = topo, switch, host, link, False
        self.switches, self.hosts, self.controllers, self.nameToNode = [], [], [], {}
        self.links, self.autoSetMacs = Link.made, options.get("autoSetMacs")
        self.ipBase = options.get("ipBase", "10.0.0.0/8")
        base = ipaddress.ip_interface(self.ipBase if "/" in self.ipBase else f"{self.ipBase}/24")
        self._subnet, self.nextIP = base.network, int(base.ip) - int(base.network.network_address) or 1
        self.intf, self._names_controller = intf, controller is not None
        if options.get("autoStaticArp"):
            Script.ignored_calls.add("staticArp")
        if build and topo:
            self.build()

    def build(self):
        if self.topo and not self.built:
            self.buildFromTopo(self.topo)
        self.configHosts()
        self.built = True

    def buildFromTopo(self, topo):
        nodes, links = topo._contents()
        for name, options, line in nodes:
            (self.addSwitch if options.get("isSwitch") else self.addHost)(name, **options)._line = line
        for options, line in links:
            for end in ("node1", "node2"):
                self._node(options[end], line)
            self.addLink(**options)._line = line

    def configHosts(self):
        for host in self.hosts:
            host.configDefault()

    def _add(self, nodes, role, name, cls, options):
        """A script's own class is only named, since its methods need the real Mininet."""
        while isinstance(cls, partial):
            cls, options = cls.func, {**cls.keywords, **options}
        if name not in self.nameToNode:
            node = self.nameToNode[name] = Node(name, **{**options, "cls": getattr(cls, "__name__", None)})
            node._role = role
            append(nodes, node)
        return self.nameToNode[name]

    def addSwitch(self, name, cls=None, **options):
        return self._add(self.switches, "switch", name, cls or self.switch, options)

    def addHost(self, name, cls=None, **options):
        defaults = {"ip": f"{self._subnet.network_address + self.nextIP}/{self._subnet.prefixlen}"}
        if self.autoSetMacs:
            defaults["mac"] = ":".join(f"{byte:02x}" for byte in self.nextIP.to_bytes(6, "big"))
        self.nextIP += 1
        host = self._add(self.hosts, "host", name, cls or self.host, {**defaults, **options})
        if host.params["cls"] == "NAT":
            host._role = "other"
        return host

    addDocker = addDockerHost = addHost

    def addNAT(self, name="nat0", connect=True, *args, **options):
        nat = self.addHost(name, **options)
        nat._role = "other"
        if connect and self.switches:
            self.addLink(nat, connect if isinstance(connect, Node) else self.switches[0])
        return nat

    def addController(self, name="c0", *args, **options):
        return self._add(self.controllers, "controller", str(name), None, {})

    def _node(self, node, line=None):
        if isinstance(node, Inert):
            return node
        if node not in self.nameToNode:
            raise Problem(f'a link ends at "{node}", which is no node. Add the node or mend the link', line)
        return self.nameToNode[node]

    def addLink(self, node1, node2, port1=None, port2=None, cls=None, **options):
        ends, before = (self._node(node1), self._node(node2)), len(Link.made)
        options.update((key, port) for key, port in (("port1", port1), ("port2", port2)) if port is not None)
        if self.intf:
            options.setdefault("intf", self.intf)
        (cls or self.link)(*ends, **options)
        return Link.made[-1] if len(Link.made) > before else Link(*ends, **options)

    def linksBetween(self, node1, node2):
        return [link for link in Link.made if {link.intf1.node, link.intf2.node} == {node1, node2}]

    def delLink(self, link):
        link.delete()

    def delLinkBetween(self, node1, node2, index=0, allLinks=False):
        links = self.linksBetween(node1, node2)
        for link in links if allLinks else [links[index]]:
            link.delete()

    def delNode(self, node, nodes=None):
        for link in [link for link in Link.made if node in (link.intf1.node, link.intf2.node)]:
            link.delete()
        del self.nameToNode[node.name]
        for group in (self.switches, self.hosts, self.controllers):
            group[:] = [each for each in group if each is not node]

    delHost = delSwitch = delController = delNode

    def get(self, *names):
        return self[names[0]] if len(names) == 1 else [self[name] for name in names]

    getNodeByName = get

    def __getitem__(self, name):
        return self.nameToNode[name]

    def __iter__(self):
        return iter(self.nameToNode)

    def start(self, *args, **options):
        raise Built

    run = interact = pingAll = waitConnected = stop = start


class Mininet_wifi(Mininet):
    """Mininet-WiFi's network, of which the wired part is kept."""

    def __init__(self, *args, **options):
        self.aps, self.stations, self.cars = [], [], []
        # Its `link` models the radio.
        super().__init__(*args, **{**options, "link": Link})

    def addAccessPoint(self, name, cls=None, **options):
        point = self.addSwitch(name, **{**options, "isAccessPoint": True})
        self.aps.append(point)
        return point

    def addStation(self, name, cls=None, **options):
        station = self.addHost(name, **options)
        station._role = "other"
        self.stations.append(station)
        return station

    addCar = addSensor = addStation

    def addLink(self, node1, node2=None, port1=None, port2=None, cls=None, **options):
        is_wired = cls is None or (isinstance(cls, type) and issubclass(cls, Link))
        if node2 is not None and is_wired:
            return super().addLink(node1, node2, port1, port2, cls, **options)
        Script.ignored_calls.add("addLink for a radio")
        return Inert()

    def configureNodes(self):
        pass

    configureWifiNodes = configureNodes
