description: A switch joins cost266-ct while every link is offered 120% of its bandwidth, and control traffic goes first
# Compare textMs with that of --set traffic.load=0, and see the harm with --set queuing=false.
topology: cost266-ct
# A tenth of the paper's 10Mbit, which two cores cannot carry on 23 links.
links: {bandwidth: 1Mbit}
traffic: {load: 1.2}
queuing: true
events:
  - add-switch: {name: S17, links: [Munich]}
  - wait: 5s
expect:
  sessionsDropped: {max: 0}
  achievedLoad: {min: 1.1}
