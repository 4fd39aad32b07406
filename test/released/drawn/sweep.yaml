topology: pair.mn
links: {bandwidth: 1Mbit}
matrix:
  traffic.load: [0.50]
