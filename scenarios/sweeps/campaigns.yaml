description: Every link and every switch fails in turn, with three replicas, and no probe or session may be lost.
controllers: 3
matrix:
  campaign:
    every-link: {events: [campaign: every-link]}
    every-link-silent: {events: [campaign: every-link-silent]}
    every-switch: {events: [campaign: every-switch]}
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
parts:
  hhc:
    matrix: {topology: [ring-16, grid-9]}
  wave:
    scheme: wave
    matrix: {topology: [ring-16, cost266-ct]}
  wave-k-2:
    description: Planned for two failures at once, on a network with three links a switch.
    scheme: wave
    resilience: {k: 2}
    matrix: {topology: [random-regular-16]}
  grey:
    description: Links that work one way, lose 30% or flap. No session may be lost.
    topology: ring-16
    expect:
      sessionsDropped: {max: 0}
    matrix:
      scheme: [hhc, wave]
      campaign:
        every-link-one-way: {events: [campaign: every-link-one-way]}
        every-link-lossy: {events: [campaign: every-link-lossy]}
        every-link-flap: {events: [campaign: every-link-flap]}
