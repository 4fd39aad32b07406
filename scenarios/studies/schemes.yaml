description: The schemes and an out-of-band baseline side by side on links with delay, on a ring, a mesh and a long line.
repetitions: 6
seeds: paired
timeout: 120s
controllers: 1
matrix:
  scheme:
    wave: {scheme: wave}
    hhc: {scheme: hhc}
    hsw: {scheme: hsw, options.rstpTimer: 3s}
    dhcp43: {scheme: dhcp43}
    ibab: {scheme: ibab}
    amaru: {scheme: amaru}

parts:
  one-controller:
    description: What every scheme can run.
    matrix:
      topology:
        ring-16: {topology: ring-16, links.delay: 1ms}
        cost266-bt: {topology: cost266-bt, links.delay: distance}

  replicas:
    description: The schemes that take three replicas.
    matrix:
      topology:
        ring-16: {topology: ring-16, links.delay: 1ms}
      controllers: [3]
      scheme:
        wave: {scheme: wave}
        hhc: {scheme: hhc}
        hsw: {scheme: hsw, options.rstpTimer: 3s}

  long-line:
    description: Where distance decides. It takes most of the study's time.
    repetitions: 3
    matrix:
      topology:
        line-50: {topology: line-50, links.delay: 1ms}
    exclude: [{scheme: amaru}]

  baseline:
    description: The same networks with a management network, which has no delay.
    scheme: out-of-band
    matrix:
      topology:
        ring-16: {topology: ring-16, links.delay: 1ms}
        cost266-bt: {topology: cost266-bt, links.delay: distance}
        line-50: {topology: line-50, links.delay: 1ms}

  baseline-replicas:
    description: Three replicas on a management network.
    scheme: out-of-band
    matrix:
      topology:
        ring-16: {topology: ring-16, links.delay: 1ms}
      controllers: [3]
