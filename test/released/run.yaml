topology: ring-3
seed: 5
events:
  - link-down: [S2, S3]
