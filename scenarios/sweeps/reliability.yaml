description: Every scheme bootstraps again and again, also on long and lossy links, and wave does so through a random fault.
parts:
  hhc:
    repetitions: 20
    controllers: 3
    matrix: {topology: [ring-16, grid-9]}
  papers:
    repetitions: 10
    matrix:
      topology: [ring-16, grid-9, cost266-bt]
      scheme:
        hsw: {scheme: hsw, options.rstpTimer: 3s}
        dhcp43: {scheme: dhcp43}
        ibab: {scheme: ibab}
  wave-faults:
    repetitions: 50
    scheme: wave
    topology: ring-16
    controllers: 3
    events:
      - random-fault: {within: 1200ms}
  distance: &continent
    repetitions: 10
    topology: cost266-bt
    links: {delay: distance}
    matrix:
      scheme:
        hhc: {scheme: hhc}
        hsw: {scheme: hsw, options.rstpTimer: 3s}
        dhcp43: {scheme: dhcp43}
        ibab: {scheme: ibab}
        wave: {scheme: wave}
  loss:
    <<: *continent
    links: {delay: distance, loss: 1%}
