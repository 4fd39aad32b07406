description: Every link of cost266-ct loses carrier in turn, with control traffic and 240 flows protected
topology: cost266-ct
resilience: protection
traffic: {flows: 240}
events:
  - campaign: every-link
expect:
  outageMs: {max: 50}
  dataOutageMs: {max: 50}
  sessionsDropped: {max: 0}
