title: The five schemes compared
citation: ibctl's own study. The schemes are those of Sakic et al. 2020, Sharma et al. 2013 and Li et al. 2021, and wave.
notes:
  - hsw has an RSTP timer of 3 s. With the paper's 55 s, add 52 s to its GBCT.
  - wave runs OpenFlow over TLS, and the others over plain TCP.
  - dhcp43 and ibab install one path for each switch; the others install two.

quick:
  repetitions: 1
  only: [{part: one-controller}, {part: replicas}]

figures:
  - id: gbct
    title: GBCT with one controller
    kind: bars
    metric: gbctMs
    unit: s
    where: &single {part: [one-controller, long-line]}
    x: topology
    yTitle: GBCT (s)
    table: true
    series: &all
      - &wave {name: wave, where: {scheme: wave}}
      - &hhc {name: hhc, where: {scheme: hhc}}
      - &hsw {name: hsw, where: {scheme: hsw}}
      - {name: dhcp43, where: {scheme: dhcp43}}
      - {name: ibab, where: {scheme: ibab}}
  - id: sessions
    title: Time until every switch has a session, with one controller
    kind: bars
    metric: sessionsMs
    unit: s
    where: *single
    x: topology
    yTitle: Time (s)
    table: true
    series: *all
  - id: fto
    title: Flow table occupancy with one controller
    kind: bars
    metric: fto.mean
    where: *single
    x: topology
    yTitle: Mean entries per switch
    table: true
    series: *all
  - id: replicas-gbct
    title: GBCT with three replicas
    kind: bars
    metric: gbctMs
    unit: s
    where: {part: replicas}
    x: topology
    yTitle: GBCT (s)
    table: true
    series: [*wave, *hhc, *hsw]
  - id: replicas-fto
    title: Flow table occupancy with three replicas
    kind: bars
    metric: fto.mean
    where: {part: replicas}
    x: topology
    yTitle: Mean entries per switch
    table: true
    series: [*wave, *hhc, *hsw]

claims:
  - id: wave-beats-hhc
    statement: wave converges sooner than hhc.
    source: wave's design
    less: {metric: gbctMs, where: {scheme: wave}, than: {where: {scheme: hhc}}, by: [part, topology]}
  - id: wave-speed
    statement: With three replicas on ring-16, hhc takes at least 2.5 times as long as wave.
    source: wave's design
    within: {metric: gbctMs, where: {part: replicas, scheme: hhc}, over: {where: {scheme: wave}}, min: 2.5}
  - id: wave-tables
    statement: With three replicas on ring-16, wave's tables are at most a quarter of hhc's.
    source: wave's design
    within: {metric: fto.mean, where: {part: replicas, scheme: wave}, over: {where: {scheme: hhc}}, max: 0.25}
