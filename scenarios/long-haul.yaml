description: wave on a carrier's network of 754 switches, and then a failure beside a controller. Allow it 13 GB
topology: long-haul-754
scheme: wave
controllers: 3
timeout: 15s
events:
  - link-down: [S1, S13]
expect:
  outside.stableMs: {max: 15000}
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
