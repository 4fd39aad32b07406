description: A link fails 200 ms into the bootstrap
topology: ring-8
scheme: wave
events:
  - {link-down: [S1, S2], at: 200ms}
