description: A busy link of cost266-ct goes down and then silent, with control traffic and 8400 flows protected
topology: cost266-ct
resilience: protection
traffic: {flows: 8400}
events:
  # No link carries more working paths: 42 of the 240 pairs of hosts, and 5 switches' control traffic.
  - link-down: [Berlin, Hamburg]
  - link-up: [Berlin, Hamburg]
  - link-silent: [Berlin, Hamburg]
expect:
  outageMs: {max: 50}
  dataOutageMs: {max: 50}
  sessionsDropped: {max: 0}
