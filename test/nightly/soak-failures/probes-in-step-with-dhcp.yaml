description: Probes reach a switch while it waits for a lease. They must not keep its DHCP client from asking again
topology:
  links: [[S4, S3], [S3, S1], [S1, S2], [S4, S2], [S3, S4], [S3, S1], [S4, S1], [S4, S1]]
scheme: ibab
controllers: [S4]
seed: 512301328
events:
  - switch-down: S2
  - link-down: [S4, S1, 1]
  - link-silent: [S4, S1, 2]
