title: "Sharma et al. 2016: in-band control, queuing and failure recovery"
citation: >
  Sharma, Staessens, Colle, Pickavet and Demeester, "In-Band Control, Queuing, and Failure Recovery Functionalities for
  OpenFlow", IEEE Network 2016.
notes:
  - The paper gives each switch a machine, runs the TrafficLab 1.3 switch and NOX, and repeats each case 50 times. Our
    switches are Open vSwitch and share one machine.
  - Figure 3 is run on ring-4 at 2 Mbit/s, not on cost266-ct at 10 Mbit/s, which two cores cannot carry. It has two
    loads, one on each side of the paper's knee at 0.9, and leaves out protection.
  - The paper's switches take 50 to 60 ms to notice a lost carrier, and that is part of its restoration times. Ours take
    a few.
  - The paper's protection always waits for BFD, which runs per path. Ours runs per link, with crankback, and a lost
    carrier needs no BFD.
  - Each run fails one link next to the controller's switch. An outage is that of the few flows and switches which it
    hits hardest.
  - Figure 2 is run on two COST 266 networks.

quick:
  only:
    - {part: topologies, topology: cost266-ct}
    - {part: [load, restoration-load, cut-off, silent]}
    - {part: flows, resilience: restoration, traffic.recovery: restoration}

figures:
  - id: figure-2
    title: "Figure 2: bootstrapping time by distance"
    kind: lines
    metric: switch.sessionMs
    unit: s
    where: {part: topologies}
    x: switch.hops
    xTitle: Distance from the controller (hops)
    yTitle: Bootstrapping time (s)
    series:
      - {name: cost266-ct, where: {topology: cost266-ct}}
      - {name: cost266-bt, where: {topology: cost266-bt}}
  - &under-load
    id: figure-3-join
    title: "Figure 3: a new switch's bootstrapping against load"
    kind: lines
    metric: textMs
    where: {part: load}
    x: traffic.load
    xTitle: Load
    yTitle: Time (ms)
    scale: log
    table: true
    series:
      - {name: Queuing, where: {queuing: true}}
      - {name: No queuing, where: {queuing: false}}
  - {<<: *under-load, id: figure-3-flow, title: "Figure 3: a new flow's set-up against load", metric: flowSetupMs}
  - <<: *under-load
    id: figure-3-restoration
    title: "Figure 3: restoration against load"
    note: Until the last rule is confirmed. A gap in probes would also count the frames that congestion drops.
    metric: settledMs
    where: {part: restoration-load}
    xTitle: Load before the failure, which doubles it
  - id: figure-4-flows
    title: "Figure 4: recovery of data traffic against the number of flows"
    note: Each series is named after the recovery of control traffic, then of data traffic.
    kind: lines
    metric: dataOutageMs
    where: {part: flows}
    x: traffic.flows
    xTitle: Flows
    yTitle: Data outage (ms)
    table: true
    series:
      - {name: Rest-Rest, where: {resilience: restoration, traffic.recovery: restoration}}
      - {name: Rest-Prot, where: {resilience: restoration, traffic.recovery: protection}}
      - {name: Prot-Rest, where: {resilience: protection, traffic.recovery: restoration}}
      - {name: Prot-Prot, where: {resilience: protection, traffic.recovery: protection}}
  - id: figure-4-topologies
    title: "Figure 4: restoration of control traffic by topology"
    kind: bars
    metric: outageMs
    x: topology
    yTitle: Control outage (ms)
    series:
      - {name: Restoration, where: {part: topologies}}
  - id: figure-4-cut-off
    title: "Figure 4: recovery of control traffic against the switches cut off"
    note: The failure cuts off 1, 3 and 5 switches of these rings.
    kind: lines
    metric: outageMs
    x: size
    xTitle: Switches in the ring
    yTitle: Control outage (ms)
    table: true
    series:
      - {name: Restoration, where: {part: cut-off}}
      - {name: "Protection, silent link", where: {part: silent}}

claims:
  - id: time-grows-with-distance
    statement: The bootstrapping time grows with the distance from the controller.
    source: Figure 2
    trend: {shape: rising, metric: switch.sessionMs, unit: s, where: {part: topologies}, x: switch.hops, by: [topology]}
  - id: five-seconds
    statement: A pan-European network bootstraps within 5 s.
    source: Conclusion
    within: {metric: sessionsMs, unit: s, where: {part: topologies}, max: 5, by: [topology]}
  - id: queuing-speeds-joining
    statement: At high load, a new switch joins sooner with queuing.
    source: Figure 3
    less: &queuing-wins
      metric: textMs
      unit: ms
      where: {part: load, traffic.load: 1, queuing: true}
      than: {where: {queuing: false}}
  - id: queuing-speeds-flows
    statement: At high load, a new flow is set up sooner with queuing.
    source: Figure 3
    less: {<<: *queuing-wins, metric: flowSetupMs}
  - id: queuing-speeds-restoration
    statement: At high load, restoration is faster with queuing.
    source: Figure 3
    less: {<<: *queuing-wins, metric: settledMs, where: {part: restoration-load, traffic.load: 0.5, queuing: true}}
  - id: load-does-not-matter
    statement: With queuing, full load does not delay a new switch, which we take as by no more than 50 ms.
    source: Figure 3
    within:
      metric: textMs
      unit: ms
      where: {part: load, queuing: true, traffic.load: 1}
      minus: {where: {traffic.load: 0.5}}
      max: 50
  - id: bfd-under-congestion
    statement: Without queuing, a load of 1.08 or more makes BFD report failures that are none.
    source: Figure 3
    untested: The part `load` runs no BFD. `bfdFalseAlarms` counts them in a scenario that does.
  - id: protection-of-data
    statement: Protection recovers data traffic within 50 ms, whatever the number of flows.
    source: Figure 4
    within:
      {metric: dataOutageMs, unit: ms, where: {part: flows, traffic.recovery: protection}, max: 50, by: [resilience, traffic.flows]}
  - id: protection-with-bfd
    statement: Protection recovers control traffic within 50 ms when only BFD sees the failure.
    source: Figure 4
    within: {metric: outageMs, unit: ms, where: {part: silent}, max: 50}
  - id: restoration-misses-50-ms
    statement: Restoration of data traffic does not meet 50 ms.
    source: Figure 4
    within:
      {metric: dataOutageMs, unit: ms, where: {part: flows, traffic.recovery: restoration}, min: 50, by: [resilience, traffic.flows]}
  - id: restoration-grows-with-flows
    statement: The restoration of data traffic takes longer with more flows.
    source: Figure 4
    less:
      metric: dataOutageMs
      unit: ms
      where: {part: flows, resilience: restoration, traffic.recovery: restoration, traffic.flows: 240}
      than: {where: {traffic.flows: 8400}}
  - id: restoration-grows-with-size
    statement: Restoration takes longer in a network of more switches.
    source: Figure 4
    less: {metric: outageMs, unit: ms, where: {part: topologies, topology: cost266-ct}, than: {where: {topology: cost266-bt}}}
  - id: restoration-linear-in-cut-off
    statement: The restoration time is linear in the number of switches cut off.
    source: Figure 4
    trend: {shape: linear, metric: outageMs, unit: ms, where: {part: cut-off}, x: size}
  - id: meshes-restore-faster
    statement: Restoration is faster in a more meshed network.
    source: Figure 4
    untested: The paper's ring and triangular networks are not published, and our stand-ins would not fail alike.
