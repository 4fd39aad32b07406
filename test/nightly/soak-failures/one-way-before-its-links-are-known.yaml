description: S2's only known link goes one way before the leader has seen its link to S8. It must return over that link
topology:
  links: [[S3, S7], [S3, S4], [S4, S1], [S1, S2], [S2, S6], [S1, S8], [S8, S5], [S2, S8]]
scheme: hhc
controllers: [S4]
links: {delay: 5ms}
seed: 1105377851
events:
  - {link-silent: {from: S2, to: S1}, at: 776ms}
