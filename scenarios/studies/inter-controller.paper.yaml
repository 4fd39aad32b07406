title: "Inter-controller communication: discovery and activation in trees of domains"
notes:
  - The paper's text gives no value of Figure 2, and does not say whether it counts one joining controller or all.
  - A message is one discovery, activation or withdrawal on one border link. Hellos, keepalives and heartbeats are not counted.
  - Joining is the return of the last domain's border link, after all routes over it were withdrawn.
  - The total is that of the bootstrap, in which all domains start at once. Its activations depend on the order in which they meet.
  - One activation serves all the sources behind a link. The paper sends one along the whole path for each pair.
  - Each domain is one switch. What lies inside a domain adds no message.

quick:
  only:
    - { domainTree.fanout: 2 }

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
      - { name: Fan-out 1, where: { domainTree.fanout: 1 } }
      - { name: Fan-out 2, where: { domainTree.fanout: 2 } }
      - { name: Fan-out 3, where: { domainTree.fanout: 3 } }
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
      - { name: "Fan-out 1, merged", metric: peering.rules, where: { domainTree.fanout: 1 } }
      - { name: "Fan-out 1, unmerged", metric: peering.unmergedRules, where: { domainTree.fanout: 1 } }
      - { name: "Fan-out 3, merged", metric: peering.rules, where: { domainTree.fanout: 3 } }
      - { name: "Fan-out 3, unmerged", metric: peering.unmergedRules, where: { domainTree.fanout: 3 } }

claims:
  - id: joining-is-linear
    statement: The messages that one joining domain causes grow linearly with the number of controllers.
    source: Figure 2
    trend: { shape: linear, metric: events.1.peeringMessages, x: domainTree.count, by: [domainTree.fanout] }
  # A line fits three points of a parabola well, so this asks whether the messages for each controller stay level.
  - id: total-is-linear
    statement: The messages of all domains together grow linearly too, so each controller's share stays level.
    source: Figure 2, if it is read as the total
    trend:
      shape: flat
      metric: peering.bootstrapMessages
      over: { metric: peering.domains }
      x: domainTree.count
      by: [domainTree.fanout]
  - id: merging-saves-rules
    statement: One-hot ids save rules.
    source: Section II c
    less: { metric: peering.rules, than: { metric: peering.unmergedRules }, by: [domainTree.fanout, domainTree.count] }
