description: Ten domains in a tree find each other, and every pair exchanges messages
topology: domain-tree
domainTree: { count: 10, fanout: 2, size: 2 }
expect:
  peering.channels: { min: 45 }
