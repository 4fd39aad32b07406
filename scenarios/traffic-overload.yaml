description: A switch joins while every link is offered 120% of its bandwidth, and control traffic goes first
# Compare textMs with that of --set traffic.load=0, and see the harm with --set queuing=false.
topology: ring-4
links: {bandwidth: 2Mbit}
traffic: {load: 1.2}
queuing: true
events:
  - add-switch: {name: S5, links: [S3]}
  - wait: 3s
expect:
  sessionsDropped: {max: 0}
