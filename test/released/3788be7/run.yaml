topology: ring-3
scheme: wave
links: {delay: 1ms}
seed: 5
events:
  - link-set: {link: [S1, S2], delay: 2ms}
  - link-down: [S2, S3]
