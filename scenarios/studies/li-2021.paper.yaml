title: "Li et al. 2021: one-pass in-band bootstrapping"
citation: >
  Li, Yen, Chi and Tseng, "One-Pass In-Band Automatic Bootstrapping for OpenFlow Switches", IEEE Access, 2021.
cpus: 32
price:
  systemCall: 420us
  fittedTo: the paper's 2.0 s for a chain of 50, with raw replies.
notes:
  - >
    The paper's times are those of its machines, with 24 CPUs for the switches and 8 for the controller. On uml we
    price each system call so that a chain of 50 takes the paper's 2.0 s. Claims about times are judged only at that price.
  - >
    The other backends have no such price. There we slow the clock by 32 over the number of our cores, which gives the
    lab as much CPU time as the paper had. Serial work then runs too fast, and the chain of 50 takes about 0.1 s.
  - Our agent starts the DHCP client ahead and holds it, so a switch's time does not include starting that program.
  - The text states one time, 2.0 s for a chain of 50, and does not say with which reply.
  - Beside the paper's sizes, all four shapes are run at the binary tree's, so that they compare.
  - The paper takes each switch's DHCP and OpenFlow times on the switch. We take them at the controller.
  - On the grids the controller is at S55, from which the far corner is 11 links away, as in the paper's crossbar.

coverage:
  - {paper: "Figures 4, 8 and 12", note: "Drawings of the set-up, the estimate and the shapes. They hold no measurement."}
  - {paper: Figure 5, ours: [figure-5]}
  - {paper: Figure 6, ours: [figure-6]}
  - {paper: Figure 7, ours: [figure-7, chain-of-50]}
  - {paper: Figure 9, ours: [figure-9]}
  - {paper: Figure 10, ours: [figure-10]}
  - {paper: Figure 11, ours: [figure-11]}
  - {paper: Figure 13, ours: [figure-13]}
  - paper: Figures 14 and 15
    ours: [figures-14-15, longest-paths]
    note: Path lengths against the shortest, over all runs. A run's own report draws its tree.

quick:
  repetitions: 2
  only:
    - {part: chains, topology: line-10}
    - {part: chains, topology: line-50, options.reply: raw}
    - {topology: [line-15, binary-tree-15]}

figures:
  - id: figure-5
    title: "Figure 5: control path creation time of a chain"
    kind: lines
    metric: scheme.pathCreationMs
    where: {part: chains}
    x: size
    xTitle: Switches
    yTitle: Path creation time (ms)
    table: true
    series: &replies
      - {name: Raw, where: {options.reply: raw}}
      - {name: UDP, where: {options.reply: udp}}
  - id: figure-6
    title: "Figure 6: address and session time per switch"
    kind: lines
    metric: scheme.meanSetUpMs
    where: {part: chains}
    x: size
    xTitle: Switches
    yTitle: Mean time per switch (ms)
    series: *replies
  - id: figure-7
    title: "Figure 7: bootstrapping time of a chain"
    kind: lines
    metric: sessionsMs
    unit: s
    where: {part: chains}
    x: size
    xTitle: Switches
    yTitle: Bootstrapping time (s)
    table: true
    series: *replies
    paper:
      - {name: Either reply, points: [[50, 2.0]]}
  - &estimate
    id: figure-9
    title: "Figure 9: estimated and measured bootstrapping time, raw"
    note: The estimate is the path creation time plus the mean of Figure 6.
    kind: lines
    where: {part: chains, options.reply: raw}
    x: size
    xTitle: Switches
    yTitle: Bootstrapping time (ms)
    series:
      - {name: Estimated, metric: scheme.estimatedMs}
      - {name: Measured, metric: sessionsMs}
  - <<: *estimate
    id: figure-10
    title: "Figure 10: estimated and measured bootstrapping time, UDP"
    where: {part: chains, options.reply: udp}
  - id: figure-11
    title: "Figure 11: path creation time over the mean time per switch"
    kind: lines
    metric: scheme.pathToSetUpRatio
    where: {part: chains}
    x: size
    xTitle: Switches
    yTitle: a
    series: *replies
  - id: figure-13
    title: "Figure 13: control path creation time on four shapes"
    kind: lines
    metric: scheme.pathCreationMs
    where: &shapes {part: "*shapes"}
    x: size
    xTitle: Switches
    yTitle: Path creation time (ms)
    table: true
    series:
      - {name: Chain, where: {topology: line-*}}
      - {name: Double chain, where: {topology: double-chain-*}}
      - {name: Ring, where: {topology: ring-*}}
      - {name: Binary tree, where: {topology: binary-tree-*}}
  - id: figures-14-15
    title: "Figures 14 and 15: the control paths' lengths on 10 by 10 grids"
    kind: lines
    metric: switch.scheme.pathLength
    x: switch.hops
    xTitle: Links of the shortest path
    yTitle: Links of the control path
    series:
      - {name: Crossbar, where: {topology: grid-100}}
      - {name: Diagonal grid, where: {topology: diagonal-grid-100}}

tables:
  - id: longest-paths
    title: The longest control path, in links
    note: The paper gives the path of the upper right switch, and calls it the longest only for the crossbar.
    metric: scheme.maxPathLength
    rows:
      - {where: {topology: grid-100}, paper: 11}
      - {where: {topology: diagonal-grid-100}, paper: 8}
  - id: chain-of-50
    title: Bootstrapping time of a chain of 50
    metric: sessionsMs
    unit: s
    rows:
      - {where: {topology: line-50, options.reply: raw}, paper: 2.0}
      - {where: {topology: line-50, options.reply: udp}, paper: 2.0}

claims:
  - id: fifty-in-two-seconds
    statement: A chain of 50 bootstraps in around 2 s (taken as 1.6 to 2.5 s).
    source: Section IV-A
    priced: true
    within: {metric: sessionsMs, unit: s, where: {part: chains, topology: line-50}, min: 1.6, max: 2.5, by: [options.reply]}
    byConstruction: The price of a system call is fitted to this figure.
  - id: raw-creates-paths-sooner
    statement: Control paths are created sooner with raw replies than with UDP.
    source: Figure 5
    priced: true
    less:
      metric: scheme.pathCreationMs
      unit: ms
      where: {part: chains, options.reply: raw}
      than: {where: {options.reply: udp}}
      by: [topology]
  - id: reply-hardly-matters
    statement: The kind of reply makes little difference to the whole bootstrapping time (taken as a factor of 1.25).
    source: Figure 7
    priced: true
    within:
      metric: sessionsMs
      where: {part: chains, options.reply: udp}
      over: {where: {options.reply: raw}}
      min: 0.8
      max: 1.25
      by: [topology]
  - id: paths-are-a-small-share
    statement: Path creation is a small share of the bootstrapping time (taken as a third or less).
    source: Section IV-A
    priced: true
    within: {metric: scheme.pathCreationMs, over: {metric: sessionsMs}, where: {part: chains}, max: 0.33, by: [topology, options.reply]}
    cause: &short
      in: code
      because: >
        Each hop of the Adv takes our switch about 85 system calls, while an address and a session are quick, since our
        DHCP client is started ahead. On line-50 with raw replies, path creation takes 1.62 of 2.04 s, and a switch's address
        and session 0.28 s. A price scales both alike.
  - id: per-switch-time-grows
    statement: A switch's address and session take longer in a longer chain.
    source: Figure 6
    priced: true
    trend:
      {shape: rising, metric: scheme.meanSetUpMs, where: {part: chains}, x: size, by: [options.reply]}
  - id: estimate-is-low
    statement: The estimate lies below the measured time.
    source: Figures 9 and 10
    priced: true
    within:
      {metric: sessionsMs, minus: {metric: scheme.estimatedMs}, unit: ms, where: {part: chains}, min: 0, by: [topology, options.reply]}
    cause:
      in: set-up
      because: >
        The estimate adds the mean time for an address and a session to the time of the last path, so it is low only if
        the last switch is slower than the mean. On line-10 with UDP replies, ours takes 163 ms against a mean of 173 ms.
        On that chain the first switch is the slowest, at about 210 ms.
  - id: switches-overlap
    statement: Path creation takes less than one switch's address and session (a < 1), so these overlap.
    source: Figure 11
    priced: true
    within: {metric: scheme.pathToSetUpRatio, where: {part: chains}, max: 1, by: [topology, options.reply]}
    cause: *short
  - id: chain-slowest
    statement: Path creation takes longest on the chain.
    source: Figure 13
    priced: true
    less:
      metric: scheme.pathCreationMs
      unit: ms
      take: max
      where: {<<: *shapes, topology: [double-chain-*, ring-*, binary-tree-*]}
      than: {where: {topology: line-*}}
      by: [size]
  - id: double-chain-halves
    statement: The double chain needs about half the chain's time (taken as 0.35 to 0.65).
    source: Figure 13
    priced: true
    within:
      metric: scheme.pathCreationMs
      where: {<<: *shapes, topology: double-chain-*}
      over: {where: {topology: line-*}}
      min: 0.35
      max: 0.65
      by: [size]
  - id: ring-behind-double-chain
    statement: The ring is slower than the double chain.
    source: Figure 13
    priced: true
    less:
      metric: scheme.pathCreationMs
      unit: ms
      where: {<<: *shapes, topology: double-chain-*}
      than: {where: {topology: ring-*}}
      by: [size]
    cause:
      in: set-up
      because: >
        The paper puts it down to a race, by which one side of its ring grew past the middle. Our switches all take the
        same time for a hop, so the two sides meet in the middle. In our runs every switch of a ring took its shortest
        path, and the longest path was that of the double chain.
  - id: tree-fastest
    statement: Path creation is quickest on the binary tree.
    source: Figure 13
    priced: true
    less:
      metric: scheme.pathCreationMs
      unit: ms
      take: min
      where: {part: [shapes, large-shapes], topology: binary-tree-*}
      than: {where: {topology: [line-*, double-chain-*, ring-*]}}
      by: [size]
  - id: paths-not-shortest
    statement: On 10 by 10 grids, some control paths are not the shortest (taken as one link more in all).
    source: Figures 14 and 15
    within:
      {metric: switch.scheme.pathLength, minus: {metric: switch.hops}, where: {part: grids}, min: 0.01, by: [topology]}
    cause:
      in: set-up
      because: >
        The paper puts it down to a race between its switches, which share 24 CPUs. Ours all take the same time for a
        hop, and every path of these runs is a shortest one. Uneven hops bring the race back. On diagonal-grid-25 with
        the controller at S13, seed 1 and links of 100 ms delay and 100 ms jitter, 6 of the 25 paths are longer.
