description: With two replicas of three down nothing changes, and work resumes when one returns
topology: ring-8
controllers: [S1, S4, S6]
leader: C1
events:
  - controller-down: C2
  - controller-down: C3
  - link-down: [S7, S8]
  - controller-up: C2
expect:
  events.2.ruleChanges: {max: 0}
