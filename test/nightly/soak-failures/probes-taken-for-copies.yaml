description: A controller's filter of duplicates must let every probe through, though probes differ in few fields
topology:
  links: [[S3, S6], [S6, S2], [S2, S4], [S4, S5], [S5, S1], [S3, S1], [S3, S7]]
scheme: dhcp43
controllers: [S1]
resilience: {mode: replication, k: 1}
seed: 644130132
events:
  - link-down: [S3, S1]
  - link-up: [S3, S1]
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
