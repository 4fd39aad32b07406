title: "Sakic et al. 2020: hybrid switch against hop-by-hop"
citation: >
  Sakic, Avdic, Van Bemten and Kellerer, "Automated Bootstrapping of A Fault-Resilient In-Band Control Plane",
  SOSR 2020.
notes:
  - The paper's RSTP timer is 55 s, which HSW waits out in every run. Ours is 3 s, except where a series says 55 s.
  - The paper's controllers are OpenDaylight, and ours are ibctl's own over etcd. Compare ratios and trends, not seconds.
  - The text gives Figures 7 and 8 only as the means by which they are normalised, and Figure 9 not at all.
  - >
    The paper does not say how many switches it adds for TEXT, or where. We add one, cabled to S2 and S3, on the rings
    and grids. The paper calls a single switch the optimistic case for HSW.
  - Table 6 has no placement for 2-ring-8. We use S1, S3 and S8.

quick:
  only:
    - {part: rings-and-grids, topology: [ring-4, ring-8, grid-9]}
    - {topology: [line-4, line-8, star-8]}

figures:
  - id: figure-7a
    title: "Figure 7a: GBCT with one controller"
    kind: bars
    metric: gbctMs
    unit: s
    where: {controllers: 1}
    x: topology
    yTitle: GBCT (s)
    table: true
    series:
      - &hhc {name: HHC, where: {scheme: hhc}}
      - &hsw {name: "HSW, 3 s timer", where: {options.rstpTimer: 3s}}
      - {name: "HSW, 55 s timer", where: {options.rstpTimer: 55s}}
  - id: figure-7b
    title: "Figure 7b: GBCT with three controllers"
    kind: bars
    metric: gbctMs
    unit: s
    where: {controllers: 3}
    x: topology
    yTitle: GBCT (s)
    table: true
    series: [*hhc, *hsw]
  - id: figure-8
    title: "Figure 8: time to extend the network"
    kind: bars
    metric: textMs
    unit: s
    x: topology
    yTitle: TEXT (s)
    series: &four
      - {name: "HHC, 1 controller", where: {scheme: hhc, controllers: 1}}
      - {name: "HHC, 3 controllers", where: {scheme: hhc, controllers: 3}}
      - {name: "HSW, 1 controller", where: {options.rstpTimer: 3s, controllers: 1}}
      - {name: "HSW, 3 controllers", where: {options.rstpTimer: 3s, controllers: 3}}
  - id: figure-9
    title: "Figure 9: flow table occupancy"
    kind: bars
    metric: fto.mean
    x: topology
    yTitle: Mean entries per switch
    series: *four

tables:
  - id: table-7
    title: "Table 7: mean FTO with three controllers over that with one"
    metric: fto.mean
    where: {part: [rings-and-grids, branched-rings], controllers: 3}
    over: {where: {controllers: 1}}
    rows:
      - {where: {topology: ring-4, scheme: hsw}, paper: 2.44}
      - {where: {topology: ring-8, scheme: hsw}, paper: 2.62}
      - {where: {topology: ring-16, scheme: hsw}, paper: 2.77}
      - {where: {topology: grid-4, scheme: hsw}, paper: 2.44}
      - {where: {topology: grid-9, scheme: hsw}, paper: 2.22}
      - {where: {topology: 1-ring-5, scheme: hsw}, paper: 2.19}
      - {where: {topology: 1-ring-7, scheme: hsw}, paper: 2.31}
      - {where: {topology: 1-ring-10, scheme: hsw}, paper: 2.36}
      - {where: {topology: 2-ring-6, scheme: hsw}, paper: 2.29}
      - {where: {topology: 2-ring-8, scheme: hsw}, paper: 2.27}
      - {where: {topology: 2-ring-11, scheme: hsw}, paper: 2.44}
      - {where: {topology: ring-4, scheme: hhc}, paper: 2.2}
      - {where: {topology: ring-8, scheme: hhc}, paper: 2.43}
      - {where: {topology: ring-16, scheme: hhc}, paper: 2.43}
      - {where: {topology: grid-4, scheme: hhc}, paper: 2.2}
      - {where: {topology: grid-9, scheme: hhc}, paper: 2.07}
      - {where: {topology: 1-ring-5, scheme: hhc}, paper: 2.0}
      - {where: {topology: 1-ring-7, scheme: hhc}, paper: 2.12}
      - {where: {topology: 1-ring-10, scheme: hhc}, paper: 2.16}
      - {where: {topology: 2-ring-6, scheme: hhc}, paper: 2.08}
      - {where: {topology: 2-ring-8, scheme: hhc}, paper: 2.07}
      - {where: {topology: 2-ring-11, scheme: hhc}, paper: 2.34}
  - id: least-times
    title: The least GBCT and TEXT of any case
    note: The paper normalises Figures 7 and 8 by its least means. Ours is the mean of each repetition's least value.
    unit: s
    take: min
    rows:
      - {name: "GBCT, 1 controller", metric: gbctMs, where: {controllers: 1}, paper: 13.5}
      - {name: "GBCT, 3 controllers", metric: gbctMs, where: {controllers: 3}, paper: 33.9}
      - {name: "TEXT, 1 controller", metric: textMs, where: {controllers: 1}, paper: 6.5}
      - {name: "TEXT, 3 controllers", metric: textMs, where: {controllers: 3}, paper: 33.5}

claims:
  - id: hhc-faster
    statement: HHC converges sooner than HSW with its 55 s timer.
    source: Section 8.1.3
    less:
      metric: gbctMs
      unit: s
      where: {topology: [ring-4, ring-16, grid-9], controllers: 1, scheme: hhc}
      than: {where: {scheme: hsw, options.rstpTimer: 55s}}
      by: [topology]
  - id: hhc-faster-short-timer
    statement: HHC also converges sooner on every topology when HSW's timer is 3 s.
    source: Our extension of Section 8.1.3
    less:
      {metric: gbctMs, unit: s, where: {scheme: hhc}, than: {where: {scheme: hsw, options.rstpTimer: 3s}}, by: [topology, controllers]}
  - id: timer-bounds-hsw
    statement: The 55 s timer is a lower bound on HSW's GBCT.
    source: Section 8.1.3
    within: {metric: gbctMs, unit: s, where: {options.rstpTimer: 55s}, min: 55, always: true, by: [topology]}
  - id: hsw-ignores-shape
    statement: For a given size, HSW's GBCT does not depend on the topology's shape.
    source: Section 8.1.1
    trend:
      shape: flat
      metric: gbctMs
      unit: s
      where: {options.rstpTimer: 3s, controllers: 1, topology: ["*-4", "*-8", "*-16"]}
      x: topology
      by: [size]
  - id: hsw-linear-in-size
    statement: HSW's GBCT grows linearly with the number of switches.
    source: Section 8.1.3
    trend: {shape: linear, metric: gbctMs, unit: s, where: {options.rstpTimer: 3s, controllers: 1}, x: size}
  - id: hhc-grows-with-distance
    statement: HHC's GBCT grows with the distance from the leader to the farthest switch.
    source: Section 8.1.1
    trend: {shape: rising, metric: gbctMs, unit: s, where: {scheme: hhc, controllers: 1}, x: depth}
  - id: hhc-steepens
    statement: Each further hop costs HHC more than the one before.
    source: Section 8.1.3
    trend: {shape: steepening, metric: gbctMs, unit: s, where: {scheme: hhc, controllers: 1}, x: depth}
  - id: gap-narrows
    statement: The ratio of HSW's GBCT to HHC's is smaller with three controllers than with one (3 s timer).
    source: Section 8.1.2
    less:
      metric: gbctMs
      where: {part: [rings-and-grids, branched-rings], scheme: hsw, controllers: 3}
      over: {where: {scheme: hhc}}
      than: {where: {controllers: 1}}
      by: [topology]
  - id: hhc-extends-faster
    statement: HHC takes in a new switch sooner than HSW (3 s timer).
    source: Section 8.2.3
    less:
      metric: textMs
      unit: ms
      where: {part: rings-and-grids, scheme: hhc}
      than: {where: {scheme: hsw}}
      by: [topology, controllers]
  - id: hhc-text-constant
    statement: With one controller, HHC's TEXT is nearly the same on every topology.
    source: Section 8.2.1
    trend: {shape: flat, metric: textMs, where: {part: rings-and-grids, scheme: hhc, controllers: 1}, x: topology}
  - id: hsw-text-linear
    statement: HSW's TEXT grows linearly with the topology's size.
    source: Section 8.2.1
    untested: The paper excepts extension by a single switch, which is what this study measures.
  - id: replicas-slow-extension
    statement: A new switch waits longer for its rules under three controllers than under one.
    source: Section 8.2.2
    less:
      metric: textMs
      unit: ms
      where: {part: rings-and-grids, controllers: 1}
      than: {where: {controllers: 3}}
      by: [topology, scheme]
  - id: hsw-smaller-tables
    statement: HSW's mean FTO is below HHC's everywhere.
    source: Section 8.3
    less: {metric: fto.mean, where: {scheme: hsw}, than: {where: {scheme: hhc}}, by: [topology, controllers]}
  - id: hsw-smaller-fullest-table
    statement: HSW's largest table is smaller than HHC's everywhere.
    source: Section 8.3
    less: {metric: fto.max, where: {scheme: hsw}, than: {where: {scheme: hhc}}, by: [topology, controllers]}
  - id: difference-is-boot-rules
    statement: HHC's mean FTO exceeds HSW's by about its 13 preconfigured rules (taken as 10 to 16).
    source: Sections 6.1.2 and 8.3
    within:
      {metric: fto.mean, where: {scheme: hhc}, minus: {where: {scheme: hsw}}, min: 10, max: 16, by: [topology, controllers]}
  - id: table-7
    statement: Our FTO ratios are each within 15% of the paper's.
    source: Table 7
    matches: {table: table-7, tolerance: 0.15}
