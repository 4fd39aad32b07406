description: A link works one way only, then loses 30% of its frames, then flaps
topology: ring-8
scheme: wave
controllers: [S1, S4, S6]
links: {delay: 1ms}
events:
  - link-silent: {from: S2, to: S3}
  - link-up: [S2, S3]
  - link-set: {link: [S4, S5], loss: 30%}
  - link-set: {link: [S4, S5], loss: 0%}
  - link-flap: {link: [S7, S8], period: 200ms, times: 10}
expect:
  sessionsDropped: {max: 0}
