description: Every link of grid-9 goes silent and is repaired, in turn
topology: grid-9
controllers: [S1, S5, S9]
events:
  - campaign: every-link-silent
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
