description: Bootstrapping time with DHCP option 43, by distance and by degree, with and without the ping check.
scheme: dhcp43
repetitions: 3
seeds: paired
timeout: 240s
matrix:
  options.pingCheck: [false, true]

parts:
  distance:
    description: Figure 4 up to 16 switches. Each run gives the time of every distance in it.
    matrix:
      topology: [line-16, ring-16]

  stars:
    description: Figure 5.
    matrix:
      # The centre's degree is one less than the size.
      topology: [star-11, star-21, star-31, star-51, star-71, star-100]

  cost266:
    description: Figure 6 on the core and the basic reference topology.
    matrix:
      topology: [cost266-ct, cost266-bt]

  cost266-variants:
    description: Figure 6 on the large topology, and on stand-ins for the ring and triangular ones.
    matrix:
      topology: [cost266-lt, cost266-rt, cost266-tt]

  fifty:
    description: Figure 4 at the paper's 50 switches, for which its text states the times.
    matrix:
      topology: [line-50, ring-50]
