description: With k = 2 on a cube, which is 3-connected, two failures at once lose no probe
topology:
  name: cube
  links: [
    [S1, S2], [S2, S3], [S3, S4], [S4, S1],
    [S5, S6], [S6, S7], [S7, S8], [S8, S5],
    [S1, S5], [S2, S6], [S3, S7], [S4, S8],
  ]
controllers: [S1, S3, S6]
resilience: {mode: replication, k: 2}
events:
  - together: [{link-down: [S1, S2]}, {link-silent: [S1, S4]}]
  - together: [{link-up: [S1, S2]}, {link-up: [S1, S4]}]
  - together: [{link-down: [S2, S3]}, {switch-down: S7}]
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
