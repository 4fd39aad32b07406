title: "Sharma et al. 2013: bootstrapping with DHCP option 43"
citation: >
  Sharma, Staessens, Colle, Pickavet and Demeester, "Automatic bootstrapping of OpenFlow networks", LANMAN 2013.
notes:
  - The paper runs the OpenFlow 1.1 reference switch and NOX. We run Open vSwitch with OpenFlow 1.3 and ibctl's controller.
  - A time by distance is that of the switches at this distance in one long line or ring, not of a shorter network.
  - The paper does not say where the controller sits in the COST 266 networks. Ours is at Amsterdam.
  - cost266-rt and cost266-tt are stand-ins with the published numbers of switches and links.
  - Our switches hold six rules for each session that crosses them, where the paper's hold two.
  - The text calls all its times approximate.

coverage:
  - {paper: Figure 4, ours: [figure-4, stated-times]}
  - {paper: Figure 5, ours: [figure-5, stated-times], note: The text does not give its degrees. Ours go from 10 to 99.}
  - {paper: Figure 6, ours: [figure-6, stated-times], note: Means with their intervals. The paper draws the least and the most.}

quick:
  repetitions: 2
  only:
    - {topology: [star-11, cost266-ct]}

figures:
  - id: figure-4
    title: "Figure 4: bootstrapping time by distance on lines and rings"
    kind: lines
    metric: switch.sessionMs
    unit: s
    x: switch.hops
    xTitle: Distance from the controller (hops)
    yTitle: Bootstrapping time (s)
    series:
      - {name: Line, where: {topology: line-*, options.pingCheck: false}}
      - {name: "Line, ping check", where: {topology: line-*, options.pingCheck: true}}
      - {name: Ring, where: {topology: ring-*, options.pingCheck: false}}
      - {name: "Ring, ping check", where: {topology: ring-*, options.pingCheck: true}}
    paper:
      - {name: Line, points: [[50, 40]]}
      - {name: "Line, ping check", points: [[50, 91]]}
      - {name: Ring, points: [[26, 23]]}
      - {name: "Ring, ping check", points: [[26, 50]]}
  - id: figure-5
    title: "Figure 5: bootstrapping time of stars"
    kind: lines
    metric: sessionsMs
    unit: s
    where: {part: stars}
    x: size
    xTitle: Switches
    yTitle: Bootstrapping time (s)
    series: &both
      - {name: No ping check, where: {options.pingCheck: false}}
      - {name: Ping check, where: {options.pingCheck: true}}
    paper:
      - {name: No ping check, points: [[31, 1]]}
      - {name: Ping check, points: [[31, 2]]}
  - id: figure-6
    title: "Figure 6: bootstrapping time by distance on the COST 266 networks"
    kind: lines
    metric: switch.sessionMs
    unit: s
    where: {topology: cost266-*}
    x: switch.hops
    xTitle: Distance from the controller (hops)
    yTitle: Bootstrapping time (s)
    series: *both

tables:
  - id: stated-times
    title: The bootstrapping times that the paper states
    note: For COST 266, the slowest of the networks that were run.
    metric: sessionsMs
    unit: s
    take: max
    rows:
      - {name: line-50, where: {topology: line-50, options.pingCheck: false}, paper: 40}
      - {name: "line-50, ping check", where: {topology: line-50, options.pingCheck: true}, paper: 91}
      - {name: ring-50, where: {topology: ring-50, options.pingCheck: false}, paper: 23}
      - {name: "ring-50, ping check", where: {topology: ring-50, options.pingCheck: true}, paper: 50}
      - {name: star of degree 30, where: {topology: star-31, options.pingCheck: false}, paper: 1}
      - {name: "star of degree 30, ping check", where: {topology: star-31, options.pingCheck: true}, paper: 2}
      - {name: COST 266, where: {topology: cost266-*, options.pingCheck: false}, paper: 6}
      - {name: "COST 266, ping check", where: {topology: cost266-*, options.pingCheck: true}, paper: 12}

claims:
  - id: linear-in-distance
    statement: On lines and rings, the time grows linearly with the distance from the controller.
    source: Figure 4
    trend: &linear
      shape: linear
      metric: switch.sessionMs
      unit: s
      where: {topology: [line-*, ring-*]}
      x: switch.hops
      by: [topology, options.pingCheck]
  - id: linear-on-meshes
    statement: On the COST 266 networks too, the time grows linearly with the distance.
    source: Figure 6
    trend: {<<: *linear, where: {topology: cost266-*}}
  - id: ping-check-delays
    statement: The ping check delays bootstrapping.
    source: Section III
    less:
      {metric: sessionsMs, unit: s, where: {options.pingCheck: false}, than: {where: {options.pingCheck: true}}, by: [topology]}
    byConstruction: The server waits a second for an answer to its ping before each offer.
  - id: ring-beats-line
    statement: A ring bootstraps sooner than a line of as many switches.
    source: Figure 4
    less: {metric: sessionsMs, unit: s, where: {topology: ring-*}, than: {where: {topology: line-*}}, by: [size, options.pingCheck]}
  - id: small-stars-alike
    statement: Up to degree 30, a star's time does not depend on its degree.
    source: Figure 5
    trend: {shape: flat, metric: sessionsMs, unit: s, where: {topology: [star-11, star-21, star-31]}, x: size, by: [options.pingCheck]}
  - id: large-stars-slower
    statement: Past degree 30, a star's time grows with its degree.
    source: Figure 5
    less: {metric: sessionsMs, unit: s, where: {topology: star-31}, than: {where: {topology: star-100}}, by: [options.pingCheck]}
    notTestable: >
      The paper puts it down to its switch's packet-in buffer, which overflows while its controller is busy. We run
      another switch, and the paper gives neither the buffer's size nor a time past degree 30 to fit a price to.
  - id: pan-european
    statement: No COST 266 network takes more than 12 s.
    source: Section IV
    within: {metric: sessionsMs, unit: s, where: {topology: cost266-*}, max: 12, always: true, by: [topology, options.pingCheck]}
    cause:
      in: set-up
      because: With the ping check a hop takes about 1.6 s, and our stand-in for the ring topology is eight hops deep, one
        more than the real networks. The paper's own may have been shallower.
