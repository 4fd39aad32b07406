"""Takes the place of the `mininet` package and its kin, and describes the network that a script has built with it."""

import importlib.machinery
import sys
from functools import partial

import stand_in_net
import stand_in_topo
from recording import Built, Inert, Script, natural
from stand_in_net import Intf, Link, Mininet, Node

PACKAGES = ("mininet", "mn_wifi", "containernet")


def finish(*args, **options):
    raise Built


def log(*words, **_):
    sys.stderr.write(" ".join(map(str, words)))


def subclasses(names, base=Inert):
    return {name: type(name, (base,), {}) for name in names.split()}


def classes_of(module):
    return {name: each for name, each in vars(module).items() if getattr(each, "__module__", None) == module.__name__}


PROVIDED = {
    **classes_of(stand_in_net),
    **classes_of(stand_in_topo),
    **subclasses("setLogLevel info debug dumpNodeConnections quietRun cleanup"),
    **subclasses("Host CPULimitedHost Switch OVSSwitch OVSKernelSwitch OVSBridge UserSwitch IVSSwitch", Node),
    **subclasses("Controller RemoteController OVSController DefaultController LinuxBridge NAT", Node),
    **subclasses("TCLink TCULink OVSLink", Link),
    **subclasses("TCIntf", Intf),
    **dict.fromkeys(("output", "warn", "error"), log),
    "MinimalTopo": stand_in_topo.SingleSwitchTopo,
    "lg": Inert(),
    "CLI": finish,
    "CLI_wifi": finish,
    "Containernet": Mininet,
    "TreeNet": lambda depth=1, fanout=2, **options: Mininet(stand_in_topo.TreeTopo(depth, fanout), **options),
    "irange": lambda first, last: range(first, last + 1),
    "custom": lambda cls, *settings, **options: partial(cls, **dict(*settings, **options)),
    "natural": natural,
}


class Importer:
    """Answers every import of those packages, even where the real ones are installed."""

    def find_spec(self, name, path=None, target=None):
        if name.partition(".")[0] in PACKAGES:
            return importlib.machinery.ModuleSpec(name, self, is_package=True)

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        def anything(name):
            if name.startswith("__"):
                raise AttributeError(name)
            if module.__name__ in PACKAGES:
                return importlib.import_module(f"{module.__name__}.{name}")
            return type(name, (Inert,), {})

        vars(module).update(PROVIDED, __all__=list(PROVIDED), __getattr__=anything)


def as_text(options):
    """Those that are set. A datapath id is hexadecimal, unless it is given as a number."""
    return {
        key: f"{value:x}" if key == "dpid" and isinstance(value, int) else str(value)[:200]
        for key, value in options.items()
        if value
    }


def describe_node(node):
    options = dict(node.params) if node._role in ("switch", "host") else {}
    if node._role == "host" and node.intfs:
        options.update(ip=node.intf().ip or options.get("ip"), mac=node.intf().mac or options.get("mac"))
    return {"name": str(node), "role": node._role, "options": as_text(options), "line": node._line}


def describe_end(intf):
    return {"node": str(intf.node), "port": str(intf.port), "options": as_text(intf.params)}


def describe(net):
    if not net.built:
        Mininet.build(net)
    nodes = {str(intf.node): intf.node for link in Link.made for intf in (link.intf1, link.intf2)}
    listed = {str(node): node for node in net.nameToNode.values()}
    unlisted = [node for name, node in nodes.items() if name not in listed]
    return {
        "nodes": [describe_node(node) for node in (*listed.values(), *unlisted)],
        "links": [
            {"ends": [describe_end(link.intf1), describe_end(link.intf2)], "line": link._line} for link in Link.made
        ],
        "hasController": net._names_controller,
        "ignoredCalls": sorted(Script.ignored_calls),
    }
