title: Two short lines
quick: {only: [topology: line-1]}
figures:
  - {id: time, title: Time by size, kind: bars, metric: gbctMs, x: topology, yTitle: GBCT (ms), series: [name: dhcp43]}
claims:
  - {id: prompt, statement: No line takes a minute., source: Section 1, within: {metric: gbctMs, max: 60000, always: true}}
  - {id: hardware, statement: Hardware is faster., source: Section 2, untested: The lab has no hardware.}
