description: Every link has delay, jitter and 1% loss, and one is much longer than the others
topology: ring-8
scheme: wave
controllers: [S1, S4, S6]
links:
  delay: 2ms
  jitter: 0.2ms
  loss: 1%
  each: [{link: [S1, S2], delay: 10ms}]
