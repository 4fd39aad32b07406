description: Two cables join S1 and S2, and each fails in turn
topology:
  links: [[S1, S2], [S1, S2], [S2, S3]]
events:
  - link-down: [S1, S2, 1]
  - link-up: [S1, S2, 1]
  - link-down: [S1, S2, 2]
expect:
  lostProbes: {max: 0}
