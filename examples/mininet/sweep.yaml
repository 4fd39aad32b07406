# First: ibctl topology import network.py --out network.json
name: mininet
description: Ping and iperf3 between two hosts, out of band and in band, before and after a link fails.
topology: network.json
links: {delay: distance, bandwidth: file}
hosts: file
scheme: external
controllers: [s3]
options:
  controller:
    command: [osken-manager, ./relearning_switch.py]
  switch: {rstp: true}
matrix:
  options.outOfBand: [true, false]
events:
  - wait: 5s                      # RSTP opens a host's port after 3 s
  - run: {on: h2, command: [iperf3, -s], background: true}
  - ping: [h1, h2]
  - run: {on: h1, command: [iperf3, -c, h2, -t, 2]}
  - link-down: [s1, s2]
  - ping: [h1, h2]
  - run: {on: h1, command: [iperf3, -c, h2, -t, 2]}
expect:
  events.2.ping.received: {min: 3}
  events.5.ping.received: {min: 3}
