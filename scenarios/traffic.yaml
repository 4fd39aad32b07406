description: Hosts on a small ring, with control and data protected against a link that goes down and one that goes silent
topology: ring-5
resilience: protection
links: {bandwidth: 2Mbit}
traffic: {load: 0.3}
queuing: true
events:
  - link-down: [S1, S2]
  - link-up: [S1, S2]
  - link-silent: [S2, S3]
expect:
  sessionsDropped: {max: 0}
