description: Under hsw, a switch whose link to the root goes one way in the bootstrap is lost. It must return with the link
topology:
  links: [[S4, S9], [S4, S3], [S9, S3], [S4, S2], [S9, S2], [S4, S10], [S9, S10], [S9, S1], [S4, S7], [S4, S5], [S9, S5],
    [S4, S6], [S4, S8], [S9, S8]]
  switches: [S1, S2, S3, S4, S5, S6, S7, S8, S9, S10]
scheme: hsw
options: {rstpTimer: 3s}
controllers: [S7, S6, S4, S10, S9]
resilience: {mode: replication, k: 2}
links: {delay: 1ms}
timeout: 60s
seed: 1399116069
events:
  - {link-silent: {from: S8, to: S9}, at: 851ms}
  - {link-up: [S9, S8], at: 25s}
