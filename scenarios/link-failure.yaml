description: A link loses carrier and returns, and replication loses no probe
topology: ring-8
controllers: [S1, S4, S6]
events:
  - link-down: [S2, S3]
  - link-up: [S2, S3]
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
