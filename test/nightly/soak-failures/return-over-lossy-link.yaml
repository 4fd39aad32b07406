description: Six switches return, hop by hop, over a link that loses 30%. TCP's waits make that slow, but it ends
topology:
  links: [[S6, S1], [S1, S5], [S5, S8], [S8, S2], [S2, S7], [S7, S3], [S3, S4], [S2, S8]]
scheme: dhcp43
controllers: [S1]
timeout: 300s
seed: 1020828433
events:
  - link-set: {link: [S5, S8], loss: 30%}
  - link-down: [S1, S5]
  - link-up: [S1, S5]
