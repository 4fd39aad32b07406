title: The schemes compared
citation: ibctl's own study. The schemes are those of Sakic et al. 2020, Sharma et al. 2013, Li et al. 2021 and Lopez-Pajares et al. 2019, and wave.
notes:
  - Times count from the controllers' start, as the lab saw them. Only GBCT starts where each scheme's paper does.
  - A network is ready when all its sessions are open and its tables have changed for the last time.
  - Links have a delay of 1 ms each way, and those of cost266-bt that of their length.
  - hsw has an RSTP timer of 3 s. With the paper's 55 s, add 52 s.
  - RSTP reaches 20 hops, so on line-50 hsw waits 15 s for the farther switches, and then takes them in a few at a time.
  - wave runs OpenFlow over TLS, and the others over plain TCP.
  - dhcp43 and ibab install one path for each switch; wave, hhc and hsw install two. amaru keeps up to eight, and uses one.
  - amaru is built from its paper's abstract and its authors' repository. Its labels are too short for line-50.
  - dhcp43 holds six rules for each session that crosses a switch, where its paper has two.
  - The agents of ibab and amaru start the DHCP client ahead and hold it. Under the other schemes the client asks once a second.
  - out-of-band is the baseline. Its management network has no delay, and the frames on it are not counted.

quick:
  repetitions: 1
  only:
    - {part: [one-controller, baseline], topology: ring-16}

figures:
  - &single
    id: ready
    title: Time until the network is ready, with one controller
    kind: bars
    metric: outside.readyMs
    unit: s
    where: {part: [one-controller, long-line, baseline]}
    x: topology
    yTitle: Time (s)
    table: intervals
    series:
      - &wave {name: wave, where: {scheme: wave}}
      - &hhc {name: hhc, where: {scheme: hhc}}
      - &hsw {name: hsw, where: {scheme: hsw}}
      - {name: dhcp43, where: {scheme: dhcp43}}
      - {name: ibab, where: {scheme: ibab}}
      - {name: amaru, where: {scheme: amaru}}
      - &baseline {name: out-of-band, where: {scheme: out-of-band}}
  - <<: *single
    id: stable
    title: Time until no table changes any more, with one controller
    metric: outside.stableMs
  - <<: *single
    id: sessions
    title: Time until every switch has its sessions, with one controller
    metric: outside.sessionsMs
  - <<: *single
    id: frames
    title: Frames on the links until the tables are stable, with one controller
    metric: overhead.bootstrapFrames
    unit: null
    yTitle: Frames
  - <<: *single
    id: idle
    title: Frames on the links at rest, with one controller
    metric: overhead.idleFramesPerSecond
    unit: null
    yTitle: Frames a second
  - <<: *single
    id: fto
    title: Flow table occupancy, with one controller
    metric: fto.mean
    unit: null
    yTitle: Mean entries per switch
  - <<: *single
    id: gbct
    title: GBCT, with one controller
    metric: gbctMs
    yTitle: GBCT (s)
  - &replicated
    <<: *single
    id: replicas-ready
    title: Time until the network is ready, with three replicas
    where: {part: [replicas, baseline-replicas]}
    series: [*wave, *hhc, *hsw, *baseline]
  - <<: *replicated
    id: replicas-stable
    title: Time until no table changes any more, with three replicas
    metric: outside.stableMs
  - <<: *replicated
    id: replicas-frames
    title: Frames on the links until the tables are stable, with three replicas
    metric: overhead.bootstrapFrames
    unit: null
    yTitle: Frames
  - <<: *replicated
    id: replicas-idle
    title: Frames on the links at rest, with three replicas
    metric: overhead.idleFramesPerSecond
    unit: null
    yTitle: Frames a second
  - <<: *replicated
    id: replicas-fto
    title: Flow table occupancy, with three replicas
    metric: fto.mean
    unit: null
    yTitle: Mean entries per switch
  - <<: *replicated
    id: replicas-gbct
    title: GBCT, with three replicas
    metric: gbctMs
    yTitle: GBCT (s)

claims:
  - id: wave-beats-hhc
    statement: wave's network is ready sooner than hhc's.
    source: &design wave's design
    ours: true
    less: &sooner {metric: outside.readyMs, unit: s, where: {scheme: wave}, than: {where: {scheme: hhc}}, by: [part, topology]}
  - id: wave-beats-hsw
    statement: wave's network is ready sooner than hsw's.
    source: *design
    ours: true
    less: {<<: *sooner, than: {where: {scheme: hsw}}}
  - id: wave-beats-dhcp43
    statement: wave's network is ready sooner than dhcp43's.
    source: *design
    ours: true
    less: {<<: *sooner, where: {scheme: wave, part: [one-controller, long-line]}, than: {where: {scheme: dhcp43}}}
  - id: wave-beats-ibab
    statement: wave's network is ready sooner than ibab's.
    source: *design
    ours: true
    less: {<<: *sooner, where: {scheme: wave, part: [one-controller, long-line]}, than: {where: {scheme: ibab}}}
    cause:
      in: code
      because: wave waits up to a second for each switch's next DHCP Discover, so its last lease comes after about 0.9 s
        or more. ibab's agent has the client send one as soon as the Adv arrives.
  - id: wave-two-seconds
    statement: With three replicas on ring-16, wave's network is ready within 2 s.
    source: *design
    ours: true
    within: {metric: outside.readyMs, unit: s, where: &three {part: replicas, scheme: wave}, max: 2, always: true}
  - id: wave-speed
    statement: With three replicas on ring-16, wave takes at most a third of hhc's time.
    source: *design
    ours: true
    within: {metric: outside.readyMs, where: *three, over: {where: {scheme: hhc}}, max: 0.333}
  - id: wave-speed-hsw
    statement: With three replicas on ring-16, wave takes at most half of hsw's time.
    source: *design
    ours: true
    within: {metric: outside.readyMs, where: *three, over: {where: {scheme: hsw}}, max: 0.5}
  - id: wave-tables
    statement: With three replicas on ring-16, wave's tables are at most a quarter of hhc's.
    source: *design
    ours: true
    within: {metric: fto.mean, where: *three, over: {where: {scheme: hhc}}, max: 0.25}
