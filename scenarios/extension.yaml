description: A running ring grows by one switch, then by a chain of three plugged in at once
topology: ring-8
controllers: [S1, S4, S6]
events:
  - add-switch: {name: S9, links: [S3, S7]}
  - add-switch:
      - {name: S10, links: [S9]}
      - {name: S11, links: [S10]}
      - {name: S12, links: [S11, S5]}
