description: Four domains in a ring avoid a slow border link, and fall back on it when another fails
topology: ring-8
domains:
  A: { switches: [S1, S2], controller: S1 }
  B: { switches: [S3, S4], controller: S3 }
  C: { switches: [S5, S6], controller: S5 }
  D: { switches: [S7, S8], controller: S7 }
peering:
  metric: latency
  latencies:
    - { link: [S8, S1], latency: 20ms }
events:
  - link-down: [S2, S3]
  - link-up: [S2, S3]
  - link-down: [S4, S5]
  - link-up: [S4, S5]
  - link-down: [S6, S7]
  - link-up: [S6, S7]
  - link-silent: [S4, S5]
  - link-up: [S4, S5]
expect:
  peering.channels: { min: 6 }
