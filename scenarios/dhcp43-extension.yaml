description: With the ping check, a switch joins a ring, and those behind a failed link are taken in again from the other side
topology: ring-8
scheme: dhcp43
options: {pingCheck: true}
events:
  - add-switch: {name: S9, links: [S3, S7]}
  - link-down: [S1, S2]
  - link-up: [S1, S2]
