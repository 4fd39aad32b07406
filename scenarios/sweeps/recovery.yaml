description: How long each scheme takes to settle after a link fails, and to take a rebooted switch back in.
repetitions: 3
links: {delay: 1ms}
matrix:
  topology: [ring-16, grid-9]
  scheme:
    wave: {scheme: wave, controllers: 3}
    hhc: {scheme: hhc, controllers: 3}
    hsw: {scheme: hsw, controllers: 3, options.rstpTimer: 3s}
    dhcp43: {scheme: dhcp43}
    ibab: {scheme: ibab}
events:
  - link-down: [S2, S3]
  - link-up: [S2, S3]
  - switch-down: S4
  - switch-up: S4
  - link-silent: [S2, S3]
