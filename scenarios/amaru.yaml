description: Amaru's switches take another label when a link fails or goes silent, without asking the controller
topology: ring-16
scheme: amaru
links: {delay: 1ms}
events:
  - link-down: [S1, S2]
  - link-up: [S1, S2]
  - link-silent: [S1, S16]
