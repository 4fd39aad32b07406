description: A new cable closes a line into a ring, which then survives a cut
topology: line-6
scheme: wave
events:
  - add-link: [S1, S6]
  - link-down: [S3, S4]
expect:
  events.1.sessionsDropped: {max: 0}
