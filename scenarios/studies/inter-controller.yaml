description: The messages that discovery and activation take in trees of domains, and channels across foreign networks.
repetitions: 3
seeds: paired

parts:
  trees: &trees
    description: Figure 2, for one joining domain and for all.
    topology: domain-tree
    domainTree: {size: 1}
    events:
      - link-down: [parent, newest]
      - link-up: [parent, newest]
    matrix:
      domainTree.fanout: [1, 2, 3]
      domainTree.count: [4, 7, 10]

  unmerged:
    <<: *trees
    description: The same trees with a rule for each pair of domains.
    peering: {mergeRules: false}

  foreign-network:
    description: Use Case I, two domains that only a foreign network joins.
    matrix:
      between:
        transit-domain:
          topology: line-6
          domains: {A: {switches: [S1, S2]}, F: {switches: [S3, S4]}, B: {switches: [S5, S6]}}
        leased-line:
          topology: line-4
          domains: {A: {switches: [S1, S2]}, B: {switches: [S3, S4]}}
          links: {each: [{link: [S2, S3], delay: 20ms, jitter: 2ms}]}
        bystander:
          topology: line-6
          domains: {A: {switches: [S1, S2]}, F: {switches: [S3, S4], trusted: false}, B: {switches: [S5, S6]}}
