description: Every link of cost266-ct loses carrier in turn, and control traffic and 240 flows are restored
topology: cost266-ct
resilience: restoration
traffic: {flows: 240}
events:
  - campaign: every-link
expect:
  sessionsDropped: {max: 0}
