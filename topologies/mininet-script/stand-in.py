"""Runs a Mininet script against a stand-in for Mininet, which starts nothing and only notes nodes and links.

Standard input is JSON with the script's `source`, its `path` and the `topo` asked for. The answer, JSON on
descriptor 3, is a network or a `problem`.
"""

import importlib.machinery
import json
import os
import re
import resource
import sys
import traceback
import types
from functools import partial

MAX_MEMORY = 1 << 30
MAX_ENTRIES = 100_000


class Problem(BaseException):
    """Like Built, it is no Exception, so that the script's own handlers let it pass."""


class Built(BaseException):
    """The script is about to use its network, so there is no more to learn from it."""


class Inert:
    """Stands for all of Mininet that has no bearing on the graph."""

    def __init__(self, *args, **options):
        pass

    def __call__(self, *args, **options):
        return Inert()

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return Inert()

    def __iter__(self):
        return iter(())


class Node(Inert):
    made = set()

    def __init__(self, name="", *args, **options):
        self.name, self.params = name, options
        Node.made.add(str(name))

    def __str__(self):
        return str(self.name)


class Link(Inert):
    """A script may make one directly, or through a subclass that sets its options."""

    made = []

    def __init__(self, node1, node2, *args, **options):
        append(Link.made, (str(node1), str(node2), {**(options.get("params1") or {}), **options}))
        self.intf1, self.intf2 = Inert(), Inert()


def append(entries, entry):
    if len(entries) >= MAX_ENTRIES:
        raise Problem(f"it makes more than {MAX_ENTRIES:,} nodes or links. Use a smaller topology")
    entries.append(entry)


def natural(name):
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", str(name)))]


class Topo:
    def __init__(self, *args, **options):
        self.hopts, self.sopts, self.lopts = (options.pop(key, {}) for key in ("hopts", "sopts", "lopts"))
        self._nodes, self._order, self._links = {}, [], []
        self.build(*args, **options)

    def build(self, *args, **options):
        pass

    def addNode(self, name, **options):
        if name not in self._nodes:
            append(self._order, name)
        self._nodes[name] = options
        return name

    def addHost(self, name, **options):
        return self.addNode(name, **(options or self.hopts))

    def addSwitch(self, name, **options):
        return self.addNode(name, **{**(options or self.sopts), "isSwitch": True})

    def addLink(self, node1, node2, port1=None, port2=None, key=None, **options):
        append(self._links, (node1, node2, dict(options or self.lopts)))
        return len(self._links)

    def isSwitch(self, name):
        return self._nodes[name].get("isSwitch", False)

    def nodeInfo(self, name):
        return self._nodes[name]

    def nodes(self, sort=True):
        return sorted(self._order, key=natural) if sort else list(self._order)

    def switches(self, sort=True):
        return [name for name in self.nodes(sort) if self.isSwitch(name)]

    def hosts(self, sort=True):
        return [name for name in self.nodes(sort) if not self.isSwitch(name)]

    def links(self, sort=False, withKeys=False, withInfo=False):
        return [
            (a, b) + (key,) * withKeys + (options,) * withInfo for key, (a, b, options) in enumerate(self._links, 1)
        ]

    def linkInfo(self, a, b, key=None):
        return next(options for *ends, options in self._links if set(ends) == {a, b})


class SingleSwitchTopo(Topo):
    def build(self, k=2, **_):
        switch = self.addSwitch("s1")
        for number in range(1, k + 1):
            self.addLink(self.addHost(f"h{number}"), switch)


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
        cells = [(row, column) for row in range(x) for column in range(y)]
        at = {(row, column): self.addSwitch(f"s{row + 1}x{column + 1}") for row, column in cells}
        for row, column in cells:
            self.addLink(at[row, column], at[row, (column + 1) % y])
            self.addLink(at[row, column], at[(row + 1) % x, column])


class Mininet(Inert):
    latest = None

    def __init__(self, topo=None, *args, link=Link, build=True, **options):
        Mininet.latest, Link.made = self, []
        self.topo, self.link, self.built = topo, link, False
        self.switches, self.hosts, self.controllers, self.nameToNode = [], [], [], {}
        if build and topo:
            self.build()

    def build(self):
        if self.topo and not self.built:
            for name in self.topo.nodes(sort=False):
                (self.addSwitch if self.topo.isSwitch(name) else self.addHost)(name)
            for a, b, options in self.topo.links(withInfo=True):
                self.addLink(a, b, **options)
        self.built = True

    def _add(self, nodes, name):
        if name not in self.nameToNode:
            self.nameToNode[name] = Node(name)
            append(nodes, self.nameToNode[name])
        return self.nameToNode[name]

    def addSwitch(self, name, *args, **options):
        return self._add(self.switches, name)

    def addHost(self, name, *args, **options):
        return self._add(self.hosts, name)

    addDocker = addHost

    def addNAT(self, name="nat0", *args, **options):
        return self._add(self.hosts, name)

    def addController(self, name="c0", *args, **options):
        return self._add(self.controllers, str(name))

    def addLink(self, node1, node2, port1=None, port2=None, cls=None, **options):
        before = len(Link.made)
        link = (cls or self.link)(node1, node2, **options)
        return link if len(Link.made) > before else Link(node1, node2, **options)

    def get(self, *names):
        return self[names[0]] if len(names) == 1 else [self[name] for name in names]

    getNodeByName = get

    def __getitem__(self, name):
        return self.nameToNode[name]

    def start(self, *args, **options):
        raise Built

    run = interact = pingAll = waitConnected = stop = start


def finish(*args, **options):
    raise Built


def inert_classes(names, base=Inert):
    return {name: type(name, (base,), {}) for name in names.split()}


PROVIDED = {
    **inert_classes("Intf TCIntf setLogLevel info output debug warn error dumpNodeConnections quietRun cleanup"),
    **inert_classes("Host CPULimitedHost Switch OVSSwitch OVSKernelSwitch OVSBridge UserSwitch IVSSwitch", Node),
    **inert_classes("Controller RemoteController OVSController DefaultController LinuxBridge NAT", Node),
    **inert_classes("TCLink TCULink OVSLink", Link),
    **inert_classes("MinimalTopo SingleSwitchReversedTopo", SingleSwitchTopo),
    **{each.__name__: each for each in (Node, Link, Topo, SingleSwitchTopo, LinearTopo, TreeTopo, TorusTopo, Mininet)},
    "lg": Inert(),
    "CLI": finish,
    "Containernet": Mininet,
    "TreeNet": lambda depth=1, fanout=2, **options: Mininet(TreeTopo(depth, fanout), **options),
    "irange": lambda first, last: range(first, last + 1),
    "custom": partial,
    "natural": natural,
}


class StandInImporter:
    """Answers every import of `mininet`, even where the real one is installed."""

    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] == "mininet":
            return importlib.machinery.ModuleSpec(name, self, is_package=True)

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        def anything(name):
            if name.startswith("__"):
                raise AttributeError(name)
            if module.__name__ == "mininet":
                return importlib.import_module(f"mininet.{name}")
            return type(name, (Inert,), {})

        vars(module).update(PROVIDED, __all__=list(PROVIDED), __getattr__=anything)


def run_script(code, path, name):
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = path
    try:
        exec(code, vars(module))
    except Built:
        pass
    except SystemExit as stop:
        if stop.code:
            raise Problem(f"it exited with {stop.code!r}. It runs without root and without arguments") from None
    return vars(module)


def argument(text):
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def build_topo(choices, spec):
    """`spec` is NAME,ARG,KEY=ARG as for `mn --topo`."""
    name, *words = [word.strip() for word in spec.split(",")] if spec else list(choices)[:1] or [""]
    if not choices:
        raise Problem('it has no "topos", no subclass of Topo, and builds no Mininet(). Add one of these')
    if name not in choices or (not spec and len(choices) > 1):
        raise Problem(f"it offers the topologies {', '.join(map(str, choices))}. Choose one with --topo NAME")
    pairs = [word.split("=", 1) for word in words]
    args = [argument(pair[0]) for pair in pairs if len(pair) == 1]
    try:
        topo = choices[name](*args, **{pair[0]: argument(pair[1]) for pair in pairs if len(pair) == 2})
    except TypeError as error:
        if "argument" not in str(error):
            raise
        raise Problem(f"{error}. Give the arguments as in --topo {name},3 or --topo {name},n=3") from None
    if not isinstance(topo, Topo):
        raise Problem(f"{name} makes no Topo. Return one from it")
    Mininet(topo)


def build_network(source, path, spec):
    """As `mn --custom` would if the script has `topos`; else as `python` would; else from its one Topo class."""
    code = compile(source, path, "exec")
    names = run_script(code, path, "script")
    choices = names.get("topos") or {}
    if not choices and not spec and not Mininet.latest:
        run_script(code, path, "__main__")
    if choices or spec or not Mininet.latest:
        own = [each for each in names.values() if isinstance(each, type) and each.__module__ == "script"]
        build_topo(choices or {each.__name__: each for each in own if issubclass(each, Topo)}, spec)
    net = Mininet.latest
    net.build()
    wanted = ("bw", "delay", "jitter", "loss")
    return {
        "switches": [str(node) for node in net.switches],
        "others": sorted(Node.made - {str(node) for node in net.switches}),
        "links": [
            {"source": a, "target": b, "options": {key: str(options[key]) for key in wanted if options.get(key)}}
            for a, b, options in Link.made
        ],
    }


def describe(error, path):
    frames = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
    line = frames[-1] if frames else None
    if isinstance(error, Problem):
        return {"problem": str(error), "line": line}
    if isinstance(error, SyntaxError) and error.filename == path:
        return {"problem": f"not valid Python 3 ({error.msg}). Mend it here", "line": error.lineno}
    mend = "It runs without root, a network or the real Mininet: keep to what builds the topology"
    return {"problem": f"it stopped with {type(error).__name__}: {str(error)[:200]}. {mend}", "line": line}


def main():
    request = json.load(sys.stdin)
    path = request["path"]
    answers = os.fdopen(3, "w")
    resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, MAX_MEMORY))
    sys.meta_path.insert(0, StandInImporter())
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    try:
        answer = build_network(request["source"], path, request.get("topo"))
    except BaseException as error:
        answer = describe(error, path)
    json.dump(answer, answers)
    answers.close()
    # Threads that the script left running must not hold up the end.
    os._exit(0)


main()
