title: "Inter-controller communication: discovery and activation in trees of domains"
notes:
  - The paper's text gives no value of Figure 2, and does not say whether it counts one joining controller or all.
  - A message is one discovery, activation or withdrawal on one border link. Hellos, keepalives and heartbeats are not counted.
  - Joining is the return of the last domain's border link, after all routes over it were withdrawn.
  - The total is that of the bootstrap, in which all domains start at once. Its activations depend on the order in which they meet.
  - One activation serves all the sources behind a link. The paper sends one along the whole path for each pair.
  - Each domain is one switch. What lies inside a domain adds no message.

coverage:
  - { paper: "Figure 1, Use Case I", ours: [foreign-network], note: The paper draws it and measures nothing. }
  - { paper: Figure 2, ours: [figure-2, total] }
  - { paper: Use Case II, note: "Virtual networks of tenants. To the service they are domains like any other, so no case differs." }

quick:
  repetitions: 2
  only:
    - { part: trees, domainTree.fanout: 2 }
    - { part: unmerged, domainTree.fanout: 2, domainTree.count: 4 }

figures:
  - id: figure-2
    title: "Figure 2: messages that one joining domain causes"
    kind: lines
    table: true
    metric: events.1.peeringMessages
    x: domainTree.count
    xTitle: Controllers
    yTitle: Messages
    series: &fanouts
      - { name: Fan-out 1, where: { part: trees, domainTree.fanout: 1 } }
      - { name: Fan-out 2, where: { part: trees, domainTree.fanout: 2 } }
      - { name: Fan-out 3, where: { part: trees, domainTree.fanout: 3 } }
  - id: total
    title: Messages until all domains have found each other
    kind: lines
    table: true
    metric: peering.bootstrapMessages
    x: domainTree.count
    xTitle: Controllers
    yTitle: Messages
    series: *fanouts
  - id: rules
    title: Channel rules in the whole network, with and without merging
    kind: lines
    table: true
    x: domainTree.count
    xTitle: Controllers
    yTitle: Rules
    series:
      - { name: "Fan-out 1, merged", metric: peering.rules, where: { part: trees, domainTree.fanout: 1 } }
      - { name: "Fan-out 1, unmerged", metric: peering.rules, where: { part: unmerged, domainTree.fanout: 1 } }
      - { name: "Fan-out 3, merged", metric: peering.rules, where: { part: trees, domainTree.fanout: 3 } }
      - { name: "Fan-out 3, unmerged", metric: peering.rules, where: { part: unmerged, domainTree.fanout: 3 } }
  - id: foreign-network
    title: Pairs of domains with a channel, by what lies between two of them
    note: A transit domain runs the service too, and makes three pairs. A bystander takes no part.
    kind: bars
    table: true
    metric: peering.channels
    x: between
    yTitle: Pairs with a channel
    series:
      - { name: Channels, where: { part: foreign-network } }

claims:
  - id: joining-is-linear
    statement: The messages that one joining domain causes grow linearly with the number of controllers.
    source: Figure 2
    remark: This tests our design, in which one activation serves all sources behind a link. The paper sends one for each pair.
    trend: { shape: linear, metric: events.1.peeringMessages, where: { part: trees }, x: domainTree.count, by: [domainTree.fanout] }
  # A line fits three points of a parabola well, so this asks whether the messages for each controller stay level.
  - id: total-is-linear
    statement: The messages of all domains together grow linearly too, so each controller's share stays level.
    source: Figure 2, if it is read as the total
    ours: true
    trend:
      shape: flat
      metric: peering.bootstrapMessages
      where: { part: trees }
      over: { metric: peering.domains }
      x: domainTree.count
      by: [domainTree.fanout]
    cause:
      in: reading
      because: Every controller must hear of every other, which takes N (N − 1) discoveries. So the figure is probably of one joining domain.
  - id: merging-saves-rules
    statement: One-hot ids save rules.
    source: Section II c
    less:
      metric: peering.rules
      where: { part: trees }
      than: { where: { part: unmerged } }
      by: [domainTree.fanout, domainTree.count]
  - id: across-transit
    statement: Two domains get a channel through a foreign network that runs the service too.
    source: Use Case I
    within: { metric: peering.channels, where: { between: transit-domain }, min: 3, always: true }
  - id: across-leased-line
    statement: Two domains get a channel through a foreign network that carries their Ethernet frames.
    source: Use Case I
    within: { metric: peering.channels, where: { between: leased-line }, min: 1, always: true }
  - id: across-bystander
    statement: Two domains get a channel through a foreign network that takes no part.
    source: Use Case I, if it is read so widely
    ours: true
    within: { metric: peering.channels, where: { between: bystander }, min: 1, always: true }
    cause:
      in: reading
      because: The paper's discoveries are Ethernet frames that each controller on the way passes on, and it describes no tunnel.
