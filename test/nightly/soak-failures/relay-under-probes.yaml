description: A lost switch with four links is relayed while probes run. Copies of copies must not swamp the controller's switch
topology:
  links: [[S6, S2], [S2, S4], [S4, S5], [S5, S1], [S1, S3], [S6, S3], [S4, S3], [S4, S3], [S6, S1], [S2, S5]]
scheme: dhcp43
controllers: [S3]
resilience: restoration
seed: 733257054
events:
  - link-silent: {from: S2, to: S5}
  - link-silent: [S4, S3, 1]
expect:
  events.1.settledMs: {max: 6000}
