title: "Sakic et al. 2020: hybrid switch against hop-by-hop"
citation: >
  Sakic, Avdic, Van Bemten and Kellerer, "Automated Bootstrapping of A Fault-Resilient In-Band Control Plane",
  SOSR 2020.
notes:
  - The paper's RSTP timer is 55 s, which HSW waits out in every run. Ours is 3 s, except where a series says 55 s.
  - The paper's controllers are OpenDaylight, and ours are ibctl's own over etcd. Compare ratios and trends, not seconds.
  - The text gives Figures 7 and 8 only as the means by which they are normalised, and Figure 9 not at all.
  - >
    The paper does not say how many switches it adds for TEXT, or where. We add four at once, each cabled to S2 and S3,
    and on ring-8 also two and eight.
  - Table 6 has no placement for 2-ring-8. We use S1, S3 and S8.

coverage:
  - {paper: "Figure 6, Table 6", note: The topologies and placements. They are the cases of this study.}
  - {paper: Figure 7, ours: [figure-7a, figure-7b, leader-place, least-times], note: In seconds. The paper normalises.}
  - {paper: Figure 8, ours: [figure-8, text-by-number, least-times], note: In seconds. The paper normalises.}
  - {paper: Figure 9, ours: [figure-9]}
  - {paper: Table 7, ours: [table-7, table-7-nine-rules, table-7-other-placement]}

quick:
  repetitions: 2
  only:
    - {part: rings-and-grids, topology: ring-4}
    - {part: lines-and-stars, topology: [line-4, line-8]}

figures:
  - id: figure-7a
    title: "Figure 7a: GBCT with one controller"
    kind: bars
    metric: gbctMs
    unit: s
    where: {part: &main [rings-and-grids, branched-rings, lines-and-stars, paper-timer], controllers: 1}
    x: topology
    yTitle: GBCT (s)
    table: true
    series:
      - &hhc {name: HHC, where: {scheme: hhc}}
      - &hsw {name: "HSW, 3 s timer", where: {options.rstpTimer: 3s}}
      - &slow {name: "HSW, 55 s timer", where: {options.rstpTimer: 55s}}
  - id: figure-7b
    title: "Figure 7b: GBCT with three controllers"
    kind: bars
    metric: gbctMs
    unit: s
    where: {part: *main, controllers: 3}
    x: topology
    yTitle: GBCT (s)
    table: true
    series: [*hhc, *hsw, *slow]
  - id: leader-place
    title: GBCT on grid-9 with the leader at a corner (C1) and at the centre (C2)
    kind: bars
    metric: gbctMs
    unit: s
    where: {part: leader-place}
    x: leader
    yTitle: GBCT (s)
    series: [*hhc, *hsw]
  - id: figure-8
    title: "Figure 8: time to extend the network by four switches"
    kind: bars
    metric: textMs
    unit: s
    where: {part: extension, added: 4}
    x: topology
    yTitle: TEXT (s)
    series: &four
      - {name: "HHC, 1 controller", where: {scheme: hhc, controllers: 1}}
      - {name: "HHC, 3 controllers", where: {scheme: hhc, controllers: 3}}
      - {name: "HSW, 1 controller", where: {options.rstpTimer: 3s, controllers: 1}}
      - {name: "HSW, 3 controllers", where: {options.rstpTimer: 3s, controllers: 3}}
  - id: text-by-number
    title: Time to extend ring-8, by the number of new switches
    kind: lines
    metric: textMs
    unit: s
    where: {part: extension, topology: ring-8}
    x: added
    xTitle: New switches
    yTitle: TEXT (s)
    series: *four
  - id: figure-9
    title: "Figure 9: flow table occupancy"
    kind: bars
    metric: fto.mean
    where: {part: *main}
    x: topology
    yTitle: Mean entries per switch
    series: *four

tables:
  - id: table-7
    title: "Table 7: mean FTO with three controllers over that with one"
    metric: fto.mean
    where: &replicated {part: [rings-and-grids, branched-rings], controllers: 3}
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
      - &h1 {where: {topology: ring-4, scheme: hhc}, paper: 2.2}
      - &h2 {where: {topology: ring-8, scheme: hhc}, paper: 2.43}
      - &h3 {where: {topology: ring-16, scheme: hhc}, paper: 2.43}
      - &h4 {where: {topology: grid-4, scheme: hhc}, paper: 2.2}
      - &h5 {where: {topology: grid-9, scheme: hhc}, paper: 2.07}
      - &h6 {where: {topology: 1-ring-5, scheme: hhc}, paper: 2.0}
      - &h7 {where: {topology: 1-ring-7, scheme: hhc}, paper: 2.12}
      - &h8 {where: {topology: 1-ring-10, scheme: hhc}, paper: 2.16}
      - &h9 {where: {topology: 2-ring-6, scheme: hhc}, paper: 2.08}
      - &h10 {where: {topology: 2-ring-8, scheme: hhc}, paper: 2.07}
      - &h11 {where: {topology: 2-ring-11, scheme: hhc}, paper: 2.34}
  - id: table-7-nine-rules
    title: HHC's ratios of Table 7, had a lone controller's switches only nine preconfigured rules
    note: >
      Computed from the same runs. The last four rules of the paper's Table 3 are there for the traffic between
      controllers. Our switches hold all 13 in either case, as section 6.1.2 says.
    metric: fto.mean
    where: *replicated
    over: {metric: [fto.mean, -4], where: {controllers: 1}}
    rows: [*h1, *h2, *h3, *h4, *h5, *h6, *h7, *h8, *h9, *h10, *h11]
  - id: table-7-other-placement
    title: The ratios of 1-ring-5, with controllers at S1 and at both switches of one branch
    note: Table 6 says S1, S4 and S5. In the authors' emulator, which we follow, the last two end different branches.
    metric: fto.mean
    where: {part: other-placement}
    over: {where: {part: branched-rings, topology: 1-ring-5, controllers: 1}}
    rows:
      - {name: HSW, where: {scheme: hsw}, paper: 2.19}
      - {name: HHC, where: {scheme: hhc}, paper: 2.0}
  - id: least-times
    title: The least GBCT and TEXT of any case
    note: The paper normalises Figures 7 and 8 by its least means. Ours is the mean of each repetition's least value.
    unit: s
    take: min
    rows:
      - {name: "GBCT, 1 controller", metric: gbctMs, where: {part: *main, controllers: 1}, paper: 13.5}
      - {name: "GBCT, 3 controllers", metric: gbctMs, where: {part: *main, controllers: 3}, paper: 33.9}
      - {name: "TEXT, 1 controller", metric: textMs, where: {part: extension, controllers: 1}, paper: 6.5}
      - {name: "TEXT, 3 controllers", metric: textMs, where: {part: extension, controllers: 3}, paper: 33.5}

claims:
  - id: hhc-faster
    statement: HHC converges sooner than HSW with its 55 s timer.
    source: Section 8.1.3
    less:
      metric: gbctMs
      unit: s
      where: {part: *main, scheme: hhc}
      than: {where: {scheme: hsw, options.rstpTimer: 55s}}
      by: [topology, controllers]
  - id: hhc-faster-short-timer
    statement: HHC also converges sooner on every topology when HSW's timer is 3 s.
    source: Our extension of Section 8.1.3
    ours: true
    less:
      metric: gbctMs
      unit: s
      where: {part: *main, scheme: hhc}
      than: {where: {scheme: hsw, options.rstpTimer: 3s}}
      by: [topology, controllers]
    cause:
      in: set-up
      because: The paper claims this for 55 s only. HHC waits for a DHCP Discover at every hop, which can outlast 3 s.
  - id: timer-bounds-hsw
    statement: The 55 s timer is a lower bound on HSW's GBCT.
    source: Section 8.1.3
    within: {metric: gbctMs, unit: s, where: {options.rstpTimer: 55s}, min: 55, always: true, rarerThan: 0.5, by: [topology]}
    byConstruction: HSW writes its last rules only when that timer has run out.
  - id: hsw-ignores-shape
    statement: For a given size, HSW's GBCT does not depend on the topology's shape (3 s timer).
    source: Section 8.1.1
    trend:
      shape: flat
      metric: gbctMs
      unit: s
      where: {part: *main, options.rstpTimer: 3s, controllers: 1, topology: ["*-4", "*-8", "*-16"]}
      x: topology
      by: [size]
  - id: hsw-linear-in-size
    statement: HSW's GBCT grows linearly with the number of switches.
    source: Section 8.1.3
    trend: {shape: linear, metric: gbctMs, unit: s, where: {part: *main, options.rstpTimer: 3s, controllers: 1}, x: size}
    notTestable: &sequential >
      The paper puts the growth down to the time that its controller takes to install one path after another. Ours
      serves all switches at once, so no price of computing makes it stand for that one.
  - id: hhc-grows-with-distance
    statement: HHC's GBCT grows with the distance from the leader to the farthest switch.
    source: Section 8.1.1
    trend: {shape: rising, metric: gbctMs, unit: s, where: {part: *main, scheme: hhc, controllers: 1}, x: depth}
  - id: hhc-steepens
    statement: Each further hop costs HHC more than the one before, on lines.
    source: Section 8.1.3
    trend: {shape: steepening, metric: gbctMs, unit: s, where: {scheme: hhc, topology: line-*}, x: depth}
    notTestable: >
      A hop waits as long for its DHCP Discover at any distance, so what steepens the curve can only be computing. The
      paper's text gives no point of that curve to fit a price to.
  - id: centre-helps-hhc
    statement: HHC bootstraps grid-9 sooner with the leader at the centre than at a corner.
    source: Section 8.1.2
    less: {metric: gbctMs, unit: s, where: {part: leader-place, scheme: hhc, leader: C2}, than: {where: {leader: C1}}}
  - id: hsw-ignores-leader
    statement: The leader's place does not change HSW's GBCT.
    source: Section 8.1.2
    trend: {shape: flat, metric: gbctMs, unit: s, where: {part: leader-place, scheme: hsw}, x: leader}
    remark: Our GBCT includes any wait for the chosen leader to be elected, which races with RSTP opening the ports.
  - id: gap-narrows
    statement: The ratio of HSW's GBCT to HHC's is smaller with three controllers than with one (3 s timer).
    source: Section 8.1.2
    less:
      metric: gbctMs
      where: {<<: *replicated, scheme: hsw}
      over: {where: {scheme: hhc}}
      than: {where: {controllers: 1}}
      by: [topology]
    notTestable: >
      The paper puts it down to OpenDaylight's data store, which is read and written through the Raft leader at every
      step. Our leader is master of every switch and reads from its own memory, so it does not do that work at any price.
  - id: hhc-extends-faster
    statement: HHC takes in new switches sooner than HSW (3 s timer).
    source: Section 8.2.3
    less:
      metric: textMs
      unit: ms
      where: {part: extension, added: 4, scheme: hhc}
      than: {where: {scheme: hsw}}
      by: [topology, controllers]
  - id: hhc-text-constant
    statement: With one controller, HHC's TEXT is nearly the same on every topology.
    source: Section 8.2.1
    trend: {shape: flat, metric: textMs, where: {part: extension, added: 4, scheme: hhc, controllers: 1}, x: topology}
    cause:
      in: code
      because: >
        A new switch has its session after 47 ms on every topology, and then waits for its two paths. On a ring the second
        goes all the way round, so our leader writes to 8 switches in 82 ms on ring-4, and to 20 in 247 ms on ring-16.
        That difference would be 2.5% of the paper's least TEXT, which is 6.5 s.
  - id: hhc-text-ignores-number
    statement: With one controller, HHC's TEXT does not depend on the number of new switches.
    source: Section 8.2.1
    trend: {shape: flat, metric: textMs, where: {part: extension, topology: ring-8, scheme: hhc, controllers: 1}, x: added}
  - id: hsw-text-linear
    statement: HSW's TEXT grows linearly with the topology's size.
    source: Section 8.2.1
    trend: {shape: linear, metric: textMs, where: {part: extension, added: 4, scheme: hsw, controllers: 1}, x: size}
    notTestable: *sequential
  - id: hhc-text-linear-with-replicas
    statement: With three controllers, HHC's TEXT grows linearly with the topology's size.
    source: Section 8.2.2
    trend: {shape: linear, metric: textMs, where: {part: extension, added: 4, scheme: hhc, controllers: 3}, x: size}
    notTestable: &replicas >
      The paper puts it down to the synchronisation of its OpenDaylight replicas, which takes its least TEXT from 6.5 s to
      33.5 s. Our leader takes in a switch from its own memory, so it does not do that work at any price.
  - id: replicas-slow-extension
    statement: A new switch waits longer for its rules under three controllers than under one.
    source: Section 8.2.2
    less:
      metric: textMs
      unit: ms
      where: {part: extension, added: 4, controllers: 1}
      than: {where: {controllers: 3}}
      by: [topology, scheme]
    notTestable: *replicas
  - id: hsw-smaller-tables
    statement: HSW's mean FTO is below HHC's everywhere.
    source: Section 8.3
    less: &smaller
      metric: fto.mean
      where: &hswTables {part: [rings-and-grids, branched-rings, lines-and-stars], scheme: hsw}
      than: {where: {scheme: hhc}}
      by: [topology, controllers]
    byConstruction: &composition Both schemes build their tables from the same rules, to which HHC adds its 13.
  - id: hsw-smaller-fullest-table
    statement: HSW's largest table is smaller than HHC's everywhere.
    source: Section 8.3
    less: {<<: *smaller, metric: fto.max}
    byConstruction: *composition
  - id: difference-is-boot-rules
    statement: HHC's mean FTO exceeds HSW's by about its 13 preconfigured rules (taken as 10 to 16).
    source: Sections 6.1.2 and 8.3
    within:
      metric: fto.mean
      where: {<<: *hswTables, scheme: hhc}
      minus: {where: {scheme: hsw}}
      min: 10
      max: 16
      by: [topology, controllers]
    byConstruction: *composition
  - id: table-7
    statement: Our FTO ratios are each within 5% of the paper's.
    source: Table 7
    matches: {table: table-7, tolerance: 0.05}
    cause:
      in: paper
      because: >
        Its HHC column does not follow from its HSW column and section 6.1.2, by which HHC holds HSW's rules and 13 more.
        On ring-4, HSW's 82.25 and 33.75 entries give the paper's 2.44, and 13 more give 2.04 where it prints 2.2.
        Nine printed ratios fit fewer preconfigured rules: nine under one controller (table-7-nine-rules), or seven
        throughout. For ring-16 it prints the 2.43 of ring-8 again, though HSW's ratio rises. Its 2.19 for HSW on
        1-ring-5 is that of controllers on one branch (table-7-other-placement), not of Table 6 in its emulator's numbering.
