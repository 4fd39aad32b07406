description: One-pass bootstrapping of a ring, whose switches find new root ports when a link fails
topology: ring-8
scheme: ibab
events:
  - link-down: [S1, S2]
  - link-up: [S1, S2]
  - link-silent: [S1, S8]
  - link-up: [S1, S8]
  - add-switch: {name: S9, links: [S3, S7]}
