description: S7 is cut off before the leader has seen its link to S4, and must return over that link
topology:
  links: [[S4, S8], [S8, S2], [S2, S3], [S3, S6], [S6, S1], [S1, S7], [S4, S7], [S7, S5], [S1, S7]]
scheme: dhcp43
controllers: [S6]
seed: 1404326129
events:
  - {switch-down: S1, at: 714ms}
