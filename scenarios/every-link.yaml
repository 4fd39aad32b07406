description: Every link of ring-16 loses carrier and is repaired, in turn
topology: ring-16
controllers: [S1, S6, S11]
events:
  - campaign: every-link
expect:
  lostProbes: {max: 0}
  sessionsDropped: {max: 0}
