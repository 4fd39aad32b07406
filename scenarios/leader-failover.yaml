description: The leader loses power, its successor admits a new switch, and the old leader rejoins
topology: ring-8
controllers: [S1, S4, S6]
leader: C1
events:
  - controller-down: leader
  - add-switch: {name: S9, links: [S3, S7]}
  - controller-up: C1
expect:
  sessionsDropped: {max: 0}
