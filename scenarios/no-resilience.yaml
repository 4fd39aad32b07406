description: The control experiment, where one path per pair makes a link failure a real outage
topology: ring-8
resilience: none
# Without delay, the new paths would take only the time of the host's CPU.
links: {delay: 1ms}
events:
  - link-down: [S1, S2]
expect:
  lostProbes: {min: 1}
