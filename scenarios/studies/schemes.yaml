description: All five schemes side by side, on a ring, a mesh and a long line.
repetitions: 3
timeout: 120s
controllers: 1
matrix:
  scheme:
    wave: {scheme: wave}
    hhc: {scheme: hhc}
    hsw: {scheme: hsw, options.rstpTimer: 3s}
    dhcp43: {scheme: dhcp43}
    ibab: {scheme: ibab}

parts:
  one-controller:
    description: What every scheme can run.
    matrix:
      topology: [ring-16, cost266-bt]

  replicas:
    description: The schemes that take three replicas.
    matrix:
      topology: [ring-16]
      controllers: [3]
      scheme:
        wave: {scheme: wave}
        hhc: {scheme: hhc}
        hsw: {scheme: hsw, options.rstpTimer: 3s}

  long-line:
    description: Where distance decides. It takes most of the study's time.
    matrix:
      topology: [line-50]
