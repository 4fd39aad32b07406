description: A hundred mixed faults and repairs, which the same seed replays
topology: grid-9
controllers: [S1, S5, S9]
seed: 7
events:
  - campaign: {random: 100}
