description: Bootstrapping by distance, the effect of queuing under load, and restoration against protection.
scheme: dhcp43
repetitions: 3
seeds: paired
timeout: 60s

parts:
  load: &loaded
    description: Figure 3, a new switch and a new flow, at the paper's 10 Mbit/s.
    topology: cost266-ct
    resilience: restoration
    links: {bandwidth: 10Mbit}
    # A congested link loses LLDP as a faulty one does, and the paper's controller holds no link down.
    timers: {holdDown: 0s}
    matrix:
      queuing:
        true: {queuing: true}
        # Without queuing, congestion drops LLDP and echoes too. A controller that gave links and switches up for that
        # would never finish replanning, so this one waits for TCP to send them again.
        false: {queuing: false, timers.linkTimeout: 60s, timers.sessionTimeout: 60s}
      traffic.load: [0.5, 1, 1.08, 1.2]
    events:
      - add-switch: {name: S17, links: [Berlin]}

  restoration-load:
    <<: *loaded
    description: Figure 3, restoration.
    events:
      - link-down: [Amsterdam, Hamburg]

  protection-load:
    <<: *loaded
    description: Figure 3, protection, with the paper's BFD interval and a failure that only BFD sees.
    resilience: protection
    bfd: 20ms
    events:
      - link-silent: [Amsterdam, Hamburg]

  false-alarms:
    description: Figure 3, BFD on overloaded links without queuing, and without a failure.
    topology: cost266-ct
    resilience: protection
    bfd: 20ms
    links: {bandwidth: 10Mbit}
    timers: {holdDown: 0s, linkTimeout: 60s, sessionTimeout: 60s}
    # The alarms come at once, so there is no need to wait long for a network that may never settle.
    timeout: 15s
    matrix:
      queuing: [false]
      traffic.load: [1.08, 1.2]
    events:
      - wait: 2s

  flows:
    description: Figure 4, against the number of flows, for the four combinations of control and data recovery.
    topology: cost266-ct
    queuing: true
    matrix:
      # The paper's protection always waits for BFD, while ours acts at once on a lost carrier. So wherever something is
      # protected, the link goes silent.
      recovery:
        rest-rest:
          {resilience: restoration, traffic.recovery: restoration, events: [link-down: &busy [Amsterdam, Hamburg]]}
        rest-prot: &silent {resilience: restoration, traffic.recovery: protection, bfd: 20ms, events: [link-silent: *busy]}
        prot-rest: {<<: *silent, resilience: protection, traffic.recovery: restoration}
        prot-prot: {<<: *silent, resilience: protection}
      traffic.flows: [240, 2400, 8400]

  topologies: &topologies
    description: Figure 2 on the five pan-European networks. Each run gives the time of every distance in it.
    resilience: restoration
    matrix: &europe
      topology: [cost266-ct, cost266-bt, cost266-lt, cost266-rt, cost266-tt]
    events:
      - link-down: [Amsterdam, Brussels]

  restored-topologies:
    <<: *topologies
    description: Figure 4, restoration on the same networks.
    queuing: true

  protected-topologies:
    description: Figure 4, protection on the same networks.
    resilience: protection
    bfd: 20ms
    queuing: true
    matrix: *europe
    events:
      - link-silent: [Amsterdam, Brussels]

  shapes:
    description: Figure 2 on the other four networks of Table 2.
    timeout: 240s
    matrix:
      topology: [ring-100, random-regular-100, binary-tree-63, star-100]

  cut-off:
    description: Figure 4, against the number of switches that the failure cuts off, which is half of the ring.
    resilience: restoration
    queuing: true
    matrix: &rings
      topology: [ring-3, ring-7, ring-11, ring-15]
    events:
      - link-down: [S1, S2]

  silent:
    description: The same under protection, against a failure that only BFD sees.
    resilience: protection
    bfd: 20ms
    queuing: true
    matrix: *rings
    events:
      - link-silent: [S1, S2]
