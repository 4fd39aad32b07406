description: A switch joins with RSTP and is brought to the state of the others, and then a link fails without loss
topology: grid-9
scheme: hsw
options: {rstpTimer: 3s}
controllers: [S1, S5, S9]
events:
  - add-switch: {name: S10, links: [S3, S7]}
  - link-down: [S3, S10]
  - link-up: [S3, S10]
expect:
  sessionsDropped: {max: 0}
