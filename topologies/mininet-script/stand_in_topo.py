"""Mininet's Topo, and the shapes that come with it."""

from recording import Script, append, natural


class Topo:
    def __init__(self, *args, **options):
        self.hopts, self.sopts, self.lopts = (options.pop(key, {}) for key in ("hopts", "sopts", "lopts"))
        # Under names that a subclass will not take for itself.
        self.__nodes, self.__order, self.__links, self.__ports = {}, [], [], {}
        self.build(*args, **options)

    def build(self, *args, **options):
        pass

    def addNode(self, name, **options):
        if name not in self.__nodes:
            append(self.__order, (name, Script.line()))
        self.__nodes[name] = options
        return name

    def addHost(self, name, **options):
        return self.addNode(name, **(options or self.hopts))

    def addSwitch(self, name, **options):
        return self.addNode(name, **{**(options or self.sopts), "isSwitch": True})

    def addLink(self, node1, node2, port1=None, port2=None, key=None, **options):
        ends = {"node1": node1, "node2": node2, "port1": self.__plug(node1, port1), "port2": self.__plug(node2, port2)}
        append(self.__links, ({**(options or self.lopts), **ends}, Script.line()))
        return len(self.__links)

    def __plug(self, name, port):
        """A Topo counts a node's links, where a Mininet() goes on from its highest port."""
        taken = self.__ports.setdefault(name, set())
        if port is None:
            port = len(taken) + (1 if name not in self.__nodes or self.isSwitch(name) else 0)
        taken.add(port)
        return port

    def isSwitch(self, name):
        return self.__nodes[name].get("isSwitch", False)

    def nodeInfo(self, name):
        return self.__nodes[name]

    def nodes(self, sort=True):
        return sorted(self.__nodes, key=natural) if sort else list(self.__nodes)

    def switches(self, sort=True):
        return [name for name in self.nodes(sort) if self.isSwitch(name)]

    def hosts(self, sort=True):
        return [name for name in self.nodes(sort) if not self.isSwitch(name)]

    def links(self, sort=False, withKeys=False, withInfo=False):
        links = [
            (info["node1"], info["node2"]) + (key,) * withKeys + (info,) * withInfo
            for key, (info, _) in enumerate(self.__links, 1)
        ]
        return sorted(links, key=lambda link: [natural(end) for end in link[:2]]) if sort else links

    iterLinks = links

    def linkInfo(self, a, b, key=None):
        return next(info for info, _ in self.__links if {info["node1"], info["node2"]} == {a, b})

    def port(self, a, b):
        pairs = [
            (info["port" + near], info["port" + far])
            for info, _ in self.__links
            for near, far in ("12", "21")
            if (info["node" + near], info["node" + far]) == (a, b)
        ]
        return pairs[0] if len(pairs) == 1 else pairs

    def _contents(self):
        """Its nodes and links with their lines. Hosts come first and by name, since that decides their addresses."""
        nodes = [(name, self.__nodes[name], line) for name, line in self.__order]
        hosts = sorted((node for node in nodes if not node[1].get("isSwitch")), key=lambda node: natural(node[0]))
        return hosts + [node for node in nodes if node[1].get("isSwitch")], self.__links


class SingleSwitchTopo(Topo):
    def build(self, k=2, **_):
        switch = self.addSwitch("s1")
        for number in range(1, k + 1):
            self.addLink(self.addHost(f"h{number}"), switch)


class SingleSwitchReversedTopo(Topo):
    def build(self, k=2):
        switch = self.addSwitch("s1")
        for number in range(1, k + 1):
            self.addLink(self.addHost(f"h{number}"), switch, port2=k + 1 - number)


class LinearTopo(Topo):
    def build(self, k=2, n=1, **_):
        for number in range(1, k + 1):
            switch = self.addSwitch(f"s{number}")
            for host in range(1, n + 1):
                self.addLink(self.addHost(f"h{number}" if n == 1 else f"h{host}s{number}"), switch)
            if number > 1:
                self.addLink(switch, f"s{number - 1}")


class TreeTopo(Topo):
    def build(self, depth=1, fanout=2):
        counts = {"s": 0, "h": 0}

        def grow(levels):
            kind = "s" if levels > 0 else "h"
            counts[kind] += 1
            node = (self.addSwitch if levels > 0 else self.addHost)(f"{kind}{counts[kind]}")
            for _ in range(fanout if levels > 0 else 0):
                self.addLink(node, grow(levels - 1))
            return node

        grow(depth)


class TorusTopo(Topo):
    def build(self, x, y, n=1):
        cells = [(row, column) for row in range(1, x + 1) for column in range(1, y + 1)]
        for row, column in cells:
            switch = self.addSwitch(f"s{row}x{column}", dpid=f"{row:x}{column:02x}")
            for host in range(1, n + 1):
                self.addLink(self.addHost(f"h{row}x{column}" + (f"x{host}" if n > 1 else "")), switch)
        for row, column in cells:
            self.addLink(f"s{row}x{column}", f"s{row}x{column % y + 1}")
            self.addLink(f"s{row}x{column}", f"s{row % x + 1}x{column}")
