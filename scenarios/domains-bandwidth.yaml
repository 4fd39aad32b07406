description: Three domains prefer two wide border links to a narrow one, through a restart and a new switch
topology:
  links: [[S1, S2], [S2, S3], [S3, S4], [S4, S1]]
links:
  bandwidth: 100Mbit
  each:
    - {link: [S4, S1], bandwidth: 10Mbit}
domains:
  West: {switches: [S1]}
  Middle: {switches: [S2, S3]}
  East: {switches: [S4]}
peering: {metric: bandwidth}
events:
  - switch-down: S3
  - switch-up: S3
  - controller-down: C2
  - controller-up: C2
  - add-switch: {name: S5, links: [S2, S4]}
  - link-down: [S2, S3]
expect:
  peering.channels: {min: 3}
