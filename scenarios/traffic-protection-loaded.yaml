description: A link goes down at half load. Protection is quick, and the backup path is then full
topology:
  links: [[S1, S2], [S2, S3], [S3, S4], [S4, S5], [S5, S1], [S1, S6], [S2, S6], [S4, S6]]
scheme: dhcp43
resilience: protection
queuing: true
links: {bandwidth: 2Mbit}
traffic: {load: 0.5, flows: 60, recovery: protection}
events:
  - link-down: [S1, S2]
expect:
  dataOutageMs: {max: 50}
