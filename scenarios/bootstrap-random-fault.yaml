description: The seed picks a link, a switch or the leader, and a moment of the bootstrap to fail it
topology: grid-9
controllers: [S1, S5, S9]
events:
  - random-fault: {within: 1s}
