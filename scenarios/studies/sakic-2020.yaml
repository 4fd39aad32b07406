description: GBCT, TEXT and FTO of the hybrid switch and hop-by-hop schemes on industrial topologies.
repetitions: 3
seeds: paired
timeout: 120s
# The paper times an extension, and no outage.
probes: false
matrix:
  # Three controllers are placed as in the paper's Table 6.
  controllers: [1, 3]
  scheme:
    hhc: {scheme: hhc}
    hsw: {scheme: hsw, options.rstpTimer: 3s}

parts:
  rings-and-grids:
    description: Figures 7 and 9, Table 7, and extension by a single switch.
    matrix:
      topology: [ring-4, ring-8, ring-16, grid-4, grid-9]
    # GBCT and FTO are taken before this, so one run gives all three measures.
    events:
      - add-switch: {name: S17, links: [S2, S3]}

  branched-rings:
    description: The rest of Table 7, and Figures 7 and 9.
    matrix:
      topology: [1-ring-5, 1-ring-7, 1-ring-10, 2-ring-6, 2-ring-8, 2-ring-11]

  other-placement:
    description: 1-ring-5 with two controllers on one branch, which explains its row of Table 7.
    matrix:
      topology: [1-ring-5]
      controllers: [[S1, S2, S4]]

  lines-and-stars:
    description: Figures 7 and 9 on the topologies that the paper runs with one controller only.
    controllers: 1
    matrix:
      topology: [line-4, line-8, line-16, star-4, star-8, star-16]

  paper-timer:
    description: HSW with the paper's RSTP timer of 55 s, which the other parts shorten to 3 s. Try --jobs 4.
    timeout: 180s
    matrix:
      topology:
        [ring-4, ring-8, ring-16, grid-4, grid-9, 1-ring-5, 1-ring-7, 1-ring-10, 2-ring-6, 2-ring-8, 2-ring-11,
         line-4, line-8, line-16, star-4, star-8, star-16]
      scheme:
        hsw: {scheme: hsw, options.rstpTimer: 55s}
    exclude:
      - {topology: [line-*, star-*], controllers: 3}

  extension:
    description: Figure 8, with several switches plugged in at once.
    matrix:
      topology: [ring-4, ring-8, ring-16, grid-4, grid-9]
      added:
        2:
          events:
            - add-switch: [&a {name: S17, links: [S2, S3]}, &b {name: S18, links: [S2, S3]}]
        4:
          events:
            - add-switch: [*a, *b, &c {name: S19, links: [S2, S3]}, &d {name: S20, links: [S2, S3]}]
        8:
          events:
            - add-switch:
                [*a, *b, *c, *d, {name: S21, links: [S2, S3]}, {name: S22, links: [S2, S3]},
                 {name: S23, links: [S2, S3]}, {name: S24, links: [S2, S3]}]
    exclude:
      - {added: [2, 8], topology: [ring-4, ring-16, grid-*]}

  leader-place:
    description: Section 8.1.2, with the leader at a corner of grid-9 (C1) and at its centre (C2).
    controllers: 3
    repetitions: 6
    matrix:
      topology: [grid-9]
      leader: [C1, C2]
