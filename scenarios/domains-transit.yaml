description: Two sites reach each other only through a carrier's domain, over long links
# With --set domains.Carrier.trusted=false the carrier takes no part, and the sites get no channel.
topology: line-6
domains:
  West: {switches: [S1, S2]}
  Carrier: {switches: [S3, S4]}
  East: {switches: [S5, S6]}
links:
  each:
    - {link: [S2, S3], delay: 5ms}
    - {link: [S4, S5], delay: 12ms}
peering: {metric: latency}
