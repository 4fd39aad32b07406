description: A switch loses power, then boots from its factory state and is taken in again
topology: grid-9
controllers: [S1, S5, S9]
events:
  - switch-down: S4
  - wait: 1s
  - switch-up: S4
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
