description: Every switch of grid-9 loses power and boots again, in turn
topology: grid-9
controllers: [S1, S5, S9]
events:
  - campaign: every-switch
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
