title: "Sharma et al. 2016: in-band control, queuing and failure recovery"
citation: >
  Sharma, Staessens, Colle, Pickavet and Demeester, "In-Band Control, Queuing, and Failure Recovery Functionalities for
  OpenFlow", IEEE Network 2016.
notes:
  - The paper gives each switch a machine, runs the TrafficLab 1.3 switch and NOX, and repeats each case 50 times. Our
    switches are Open vSwitch and share one machine.
  - The paper's switches take 50 to 60 ms to notice a lost carrier, and that is part of its restoration times. Ours take
    a few.
  - The paper's protection always waits for BFD, which runs per path. Ours runs per link, with crankback, and a lost
    carrier needs no BFD. So wherever something is protected, our link goes silent, and BFD notices that for restoration too.
  - Each run fails one link next to the controller's switch. An outage is that of the few flows and switches which it
    hits hardest.
  - The paper's controller computes for much of a restoration. Ours computes almost for free, so compare trends, not times.
  - Without queuing, our controller waits 60 s before it gives up a silent link or switch, so that it does not take
    congestion for failure. The paper names no such timers, and puts its delays down to retransmission.
  - Our switches hold six rules for each session that crosses them, where the paper's hold two.
  - cost266-rt and cost266-tt are stand-ins with the published numbers of switches and links.

overloads:
  - {queuing: false, traffic.load: [1, 1.08, 1.2]}

coverage:
  - {paper: Table 1, note: A survey of what the switches of its day could do. It holds no measurement.}
  - {paper: Table 2, note: "The nine topologies, which are cases of this study. Its ring of 100 has 99 links, and ours 100."}
  - {paper: Figure 2, ours: [figure-2, figure-2-ring]}
  - paper: Figure 3
    ours:
      [figure-3-join, figure-3-flow, figure-3-restoration, figure-3-protection, figure-3-data, figure-3-congestion,
       figure-3-false-alarms]
  - {paper: Figure 4, ours: [figure-4-flows, figure-4-control, figure-4-topologies, figure-4-cut-off]}

quick:
  repetitions: 2
  only:
    - {part: topologies, topology: cost266-ct}
    - {part: cut-off, topology: [ring-3, ring-7, ring-11]}
    - {part: silent, topology: ring-7}

figures:
  - &by-distance
    id: figure-2
    title: "Figure 2: bootstrapping time by distance"
    kind: lines
    metric: switch.sessionMs
    unit: s
    x: switch.hops
    xTitle: Distance from the controller (hops)
    yTitle: Bootstrapping time (s)
    series:
      - {name: Pan-European, where: {part: topologies}}
      - {name: Random regular graph, where: {topology: random-regular-100}}
      - {name: Binary tree, where: {topology: binary-tree-63}}
      - {name: Star, where: {topology: star-100}}
  - <<: *by-distance
    id: figure-2-ring
    title: "Figure 2: bootstrapping time by distance on the ring of 100"
    series:
      - {name: Ring, where: {topology: ring-100}}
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
  - <<: *under-load
    id: figure-3-protection
    title: "Figure 3: protection against load"
    note: The longest gap in the probes. Without queuing it includes what congestion drops.
    metric: outageMs
    where: {part: protection-load}
  - <<: *under-load
    id: figure-3-data
    title: "Protection of data traffic against load, which the paper does not plot"
    note: The time without a path. In runs that have no figure for congestion, it also includes what full queues drop.
    metric: dataOutageMs
    where: {part: protection-load}
  - <<: *under-load
    id: figure-3-congestion
    title: "The longest gap that full queues cause in protected data traffic, which the paper does not plot"
    metric: dataCongestionMs
    where: {part: protection-load}
  - <<: *under-load
    id: figure-3-false-alarms
    title: "Figure 3: failures that BFD reports and that are none"
    metric: bfdFalseAlarms
    where: {part: protection-load}
    yTitle: False alarms
    scale: linear
  - &by-flows
    id: figure-4-flows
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
  - <<: *by-flows
    id: figure-4-control
    title: "Figure 4: recovery of control traffic against the number of flows"
    metric: outageMs
    yTitle: Control outage (ms)
  - id: figure-4-topologies
    title: "Figure 4: recovery of control traffic by topology"
    kind: bars
    metric: outageMs
    x: topology
    yTitle: Control outage (ms)
    series:
      - {name: Restoration, where: {part: restored-topologies}}
      - {name: "Protection, silent link", where: {part: protected-topologies}}
  - id: figure-4-cut-off
    title: "Figure 4: recovery of control traffic against the switches cut off"
    note: The failure cuts off 1, 3, 5 and 7 switches of these rings.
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
    trend: {shape: rising, metric: switch.sessionMs, unit: s, where: {part: [topologies, shapes]}, x: switch.hops, by: [topology]}
  - id: five-seconds
    statement: A pan-European network bootstraps within 5 s.
    source: Conclusion
    within: {metric: sessionsMs, unit: s, where: {part: topologies}, max: 5, always: true, by: [topology]}
  - id: queuing-speeds-joining
    statement: At high load, a new switch joins sooner with queuing.
    source: Figure 3
    less: &queuing-wins
      metric: textMs
      unit: ms
      where: {part: load, traffic.load: [1, 1.08], queuing: true}
      than: {where: {queuing: false}}
      by: [traffic.load]
  - id: queuing-speeds-flows
    statement: At high load, a new flow is set up sooner with queuing.
    source: Figure 3
    less: {<<: *queuing-wins, metric: flowSetupMs}
  - id: queuing-speeds-restoration
    statement: At high load, restoration is faster with queuing.
    source: Figure 3
    less: {<<: *queuing-wins, metric: settledMs, where: {part: restoration-load, traffic.load: [1, 1.08], queuing: true}}
  - id: load-does-not-matter
    statement: With queuing, a load of 1.2 does not delay a new switch, which we take as by no more than 50 ms.
    source: Figure 3
    within:
      metric: textMs
      unit: ms
      where: {part: load, queuing: true, traffic.load: 1.2}
      minus: {where: {traffic.load: 0.5}}
      max: 50
  - id: bfd-under-congestion
    statement: Without queuing, a load of 1.08 or more makes BFD report failures that are none.
    source: Figure 3
    within: {metric: bfdFalseAlarms, where: {part: false-alarms}, min: 1, always: true, by: [traffic.load]}
  - id: protection-under-load
    statement: With queuing, protection recovers control traffic within 50 ms at every load.
    source: Figure 3
    within: {metric: outageMs, unit: ms, where: {part: protection-load, queuing: true}, max: 50, always: true, by: [traffic.load]}
  - id: protection-of-data
    statement: Protection recovers data traffic within 50 ms, whatever the number of flows.
    source: Figure 4
    within:
      metric: dataOutageMs
      unit: ms
      where: {part: flows, traffic.recovery: protection}
      max: 50
      always: true
      by: [resilience, traffic.flows]
  - id: protection-of-control
    statement: Protection recovers control traffic within 50 ms, whatever the number of flows.
    source: Figure 4
    within:
      metric: outageMs
      unit: ms
      where: {part: flows, resilience: protection}
      max: 50
      always: true
      by: [traffic.recovery, traffic.flows]
  - id: protection-with-bfd
    statement: Protection recovers control traffic within 50 ms when only BFD sees the failure.
    source: Figure 4
    within: {metric: outageMs, unit: ms, where: {part: [silent, protected-topologies]}, max: 50, always: true, by: [topology]}
  - id: restoration-misses-50-ms
    statement: Restoration of data traffic does not meet 50 ms.
    source: Figure 4
    within:
      {metric: dataOutageMs, unit: ms, where: {part: flows, traffic.recovery: restoration}, min: 50, by: [resilience, traffic.flows]}
    cause:
      in: set-up
      because: The paper's switches take 50 to 60 ms to notice the lost carrier, which alone misses the bound. Ours take a few.
  - id: restoration-grows-with-flows
    statement: The restoration of data traffic takes longer with more flows.
    source: Figure 4
    less:
      metric: dataOutageMs
      unit: ms
      where: {part: flows, resilience: restoration, traffic.recovery: restoration, traffic.flows: 240}
      than: {where: {traffic.flows: 8400}}
    notTestable: >
      The growth is the time that the paper's controller and switches compute for each flow. Its text states no
      restoration time to fit a price of computing to.
  - id: restoration-grows-with-size
    statement: Restoration takes longer in a network of more switches.
    source: Figure 4
    less: {metric: outageMs, unit: ms, where: {part: restored-topologies, topology: cost266-ct}, than: {where: {topology: cost266-bt}}}
    notTestable: >
      The paper puts it down to its path calculation, which takes O(n²). Computing between system calls is free on uml,
      and the text states no restoration time to fit a price to.
  - id: restoration-linear-in-cut-off
    statement: The restoration time is linear in the number of switches cut off.
    source: Figure 4
    trend: {shape: linear, metric: outageMs, unit: ms, where: {part: cut-off}, x: size}
  - id: meshes-restore-faster
    statement: Restoration is faster in a more meshed network (cost266-bt against our stand-in for the ring topology).
    source: Figure 4
    less: {metric: outageMs, unit: ms, where: {part: restored-topologies, topology: cost266-bt}, than: {where: {topology: cost266-rt}}}
