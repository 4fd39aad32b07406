#!/bin/sh
# mininet.sh FOLDER SWITCHES
# Times Mininet starting and stopping a line of switches, inside the namespaces that the benchmark has made.
# Its one Open vSwitch is started beforehand, outside the time.
set -eu
export OVS_RUNDIR="$1" OVS_DBDIR="$1" OVS_LOGDIR="$1" PATH="$PATH:/usr/sbin:/sbin"
mount -t sysfs sysfs /sys
ip link set lo up
ovsdb-tool create
ovsdb-server --remote="punix:$1/db.sock" --pidfile --detach -vconsole:off
ovs-vsctl --no-wait init
ovs-vswitchd --pidfile --detach -vconsole:off

/usr/bin/python3 - "$2" <<'PYTHON'
import json, sys, time
from functools import partial
from mininet.net import Mininet
from mininet.node import OVSSwitch
from mininet.topo import Topo

# Skips Mininet's tuning of the host's kernel limits.
Mininet.inited = True
line = Topo()
switches = [line.addSwitch(f"s{number + 1}") for number in range(int(sys.argv[1]))]
for one, other in zip(switches, switches[1:]):
    line.addLink(one, other)

started = time.monotonic()
network = Mininet(topo=line, switch=partial(OVSSwitch, datapath="user"), controller=None)
network.start()
stopping = time.monotonic()
network.stop()
print(json.dumps({"startMs": 1000 * (stopping - started), "stopMs": 1000 * (time.monotonic() - stopping)}))
PYTHON
