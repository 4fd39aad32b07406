description: Every scheme on five shapes, and recovery from faults with three controllers.
repetitions: 5
parts:
  bootstrap:
    matrix:
      topology: [line-8, ring-16, star-16, grid-9, cost266-ct]
      scheme:
        hhc: {scheme: hhc}
        hsw: {scheme: hsw, options.rstpTimer: 3s}
        dhcp43: {scheme: dhcp43}
        ibab: {scheme: ibab}
        wave: {scheme: wave}
  faults:
    controllers: 3
    matrix:
      topology: [ring-8, grid-9]
      scheme:
        hhc: {scheme: hhc}
        hsw: {scheme: hsw, options.rstpTimer: 3s}
        wave: {scheme: wave}
      fault:
        link: {events: [link-down: [S2, S3]]}
        switch: {events: [switch-down: S2]}
        leader: {events: [controller-down: leader]}
        one-way: {events: [link-silent: {from: S2, to: S3}]}
        lossy: {events: [link-set: {link: [S2, S3], loss: 30%}]}
        flap: {events: [link-flap: {link: [S2, S3]}]}
