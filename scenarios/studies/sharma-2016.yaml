description: Bootstrapping by distance, the effect of queuing under load, and restoration against protection.
scheme: dhcp43
repetitions: 3
timeout: 30s

parts:
  load:
    description: Figure 3, a new switch and a new flow, on a small ring whose links have a fifth of the paper's capacity.
    topology: ring-4
    resilience: restoration
    links: {bandwidth: 2Mbit}
    matrix:
      queuing: [true, false]
      # Without queuing, a load of 1.2 ends sessions faster than they come back, and leaves nothing to time.
      traffic.load: [0.5, 1]
    events:
      - add-switch: {name: S5, links: [S3]}

  restoration-load:
    description: Figure 3, restoration. The detour doubles the load on the ring's other links.
    topology: ring-4
    resilience: restoration
    links: {bandwidth: 2Mbit}
    matrix:
      queuing: [true, false]
      traffic.load: [0.25, 0.5]
    events:
      - link-down: [S1, S2]

  flows:
    description: Figure 4, against the number of flows, for the four combinations of control and data recovery.
    topology: cost266-ct
    # BFD adds nothing when a link loses carrier. The part `silent` has it.
    bfd: false
    matrix:
      resilience: [restoration, protection]
      traffic.recovery: [restoration, protection]
      traffic.flows: [240, 2400, 8400]
    # Mixed recovery is run at one size, and protection at the two ends.
    exclude:
      - {resilience: restoration, traffic.recovery: protection, traffic.flows: [2400, 8400]}
      - {resilience: protection, traffic.recovery: restoration, traffic.flows: [2400, 8400]}
      - {resilience: protection, traffic.recovery: protection, traffic.flows: 2400}
    events:
      - link-down: [Amsterdam, Hamburg]

  topologies:
    description: Figure 2, and Figure 4 against the size of the network. Each run gives the time of every distance in it.
    resilience: restoration
    matrix:
      topology: [cost266-ct, cost266-bt]
    events:
      - link-down: [Amsterdam, Hamburg]

  cut-off:
    description: Figure 4, against the number of switches that the failure cuts off, which is half of the ring.
    resilience: restoration
    matrix:
      topology: [ring-3, ring-7, ring-11]
    events:
      - link-down: [S1, S2]

  silent:
    description: Protection against a failure that only BFD sees, as the paper measures it.
    resilience: protection
    traffic: {}
    matrix:
      topology: [ring-7]
    events:
      - link-silent: [S1, S2]
