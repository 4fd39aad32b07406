description: The messages that discovery and activation take in trees of domains, for one joining domain and for all.
topology: domain-tree
domainTree: { size: 1 }
# Keepalives are not counted. Slow ones keep a busy host from taking a working link for a silent one.
peering: { keepalive: 1s }
repetitions: 3
events:
  - link-down: [parent, newest]
  - link-up: [parent, newest]
matrix:
  domainTree.fanout: [1, 2, 3]
  domainTree.count: [4, 7, 10]
