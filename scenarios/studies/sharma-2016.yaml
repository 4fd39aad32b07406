description: Bootstrapping by distance, the effect of queuing under load, and restoration against protection.
scheme: dhcp43
repetitions: 3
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
        false: &no-queuing {queuing: false, timers.linkTimeout: 60s, timers.sessionTimeout: 60s}
      traffic.load: &loads [0.5, 1, 1.08, 1.2]
    # Without queuing, a load of 1.2 ends sessions faster than they come back, and leaves nothing to time.
    exclude:
      - {queuing: false, traffic.load: 1.2}
    events:
      - add-switch: {name: S17, links: [Berlin]}

  restoration-load: &failing
    <<: *loaded
    description: Figure 3, restoration.
    matrix:
      queuing:
        true: {queuing: true}
        false:
          <<: *no-queuing
          # All links but the one that fails, which thus has no load. Its load would double that of the way round it.
          links:
            each:
              - {link: [Amsterdam, Brussels], bandwidth: 10Mbit}
              - {link: [Amsterdam, London], bandwidth: 10Mbit}
              - {link: [Berlin, Hamburg], bandwidth: 10Mbit}
              - {link: [Berlin, Munich], bandwidth: 10Mbit}
              - {link: [Berlin, Prague], bandwidth: 10Mbit}
              - {link: [Brussels, Frankfurt], bandwidth: 10Mbit}
              - {link: [Brussels, Paris], bandwidth: 10Mbit}
              - {link: [Frankfurt, Hamburg], bandwidth: 10Mbit}
              - {link: [Frankfurt, Munich], bandwidth: 10Mbit}
              - {link: [Frankfurt, Strasbourg], bandwidth: 10Mbit}
              - {link: [London, Paris], bandwidth: 10Mbit}
              - {link: [Lyon, Paris], bandwidth: 10Mbit}
              - {link: [Lyon, Zurich], bandwidth: 10Mbit}
              - {link: [Milan, Munich], bandwidth: 10Mbit}
              - {link: [Milan, Rome], bandwidth: 10Mbit}
              - {link: [Milan, Zurich], bandwidth: 10Mbit}
              - {link: [Munich, Vienna], bandwidth: 10Mbit}
              - {link: [Paris, Strasbourg], bandwidth: 10Mbit}
              - {link: [Prague, Vienna], bandwidth: 10Mbit}
              - {link: [Rome, Zagreb], bandwidth: 10Mbit}
              - {link: [Strasbourg, Zurich], bandwidth: 10Mbit}
              - {link: [Vienna, Zagreb], bandwidth: 10Mbit}
      traffic.load: *loads
    # Without queuing, at 1.08 sessions keep stalling after the failure, and the run times out.
    exclude:
      - {queuing: false, traffic.load: [1.08, 1.2]}
    events:
      - link-down: [Amsterdam, Hamburg]

  protection-load:
    <<: *failing
    description: Figure 3, protection, with the paper's BFD interval and a failure that only BFD sees.
    resilience: protection
    bfd: 20ms
    # Our switches send two copies while BFD takes a link for dead. From a load of 1 that feeds itself, and nothing settles.
    exclude:
      - {queuing: false, traffic.load: [1, 1.08, 1.2]}
    events:
      - link-silent: [Amsterdam, Hamburg]

  false-alarms:
    description: BFD on overloaded links without queuing, on a ring that is small enough to stay in control.
    topology: ring-3
    resilience: protection
    bfd: 20ms
    links: {bandwidth: 10Mbit}
    timers: {holdDown: 0s}
    matrix:
      queuing: [false]
      traffic.load: [1.08]
    events:
      - wait: 2s

  flows:
    description: Figure 4, against the number of flows, for the four combinations of control and data recovery.
    topology: cost266-ct
    # BFD adds nothing when a link loses carrier. The parts with a silent link have it.
    bfd: false
    matrix:
      resilience: [restoration, protection]
      traffic.recovery: [restoration, protection]
      traffic.flows: [240, 2400, 8400]
    events:
      - link-down: [Amsterdam, Hamburg]

  topologies:
    description: Figures 2 and 4 on the five pan-European networks. Each run gives the time of every distance in it.
    resilience: restoration
    matrix: &europe
      topology: [cost266-ct, cost266-bt, cost266-lt, cost266-rt, cost266-tt]
    events:
      - link-down: [Amsterdam, Brussels]

  protected-topologies:
    description: Figure 4, protection on the same networks.
    resilience: protection
    bfd: 20ms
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
    matrix: &rings
      topology: [ring-3, ring-7, ring-11, ring-15]
    events:
      - link-down: [S1, S2]

  silent:
    description: The same under protection, against a failure that only BFD sees.
    resilience: protection
    bfd: 20ms
    matrix: *rings
    events:
      - link-silent: [S1, S2]
