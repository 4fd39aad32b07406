description: The seed picks a link, a switch or the leader, and a moment of the bootstrap to fail it
topology: ring-16
scheme: wave
controllers: [S1, S6, S11]
events:
  - random-fault: {within: 1500ms}
