description: A link keeps its carrier and drops every frame, so only missed LLDP reveals it
topology: ring-8
controllers: [S1, S4, S6]
events:
  - link-silent: [S2, S3]
  - link-up: [S2, S3]
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
