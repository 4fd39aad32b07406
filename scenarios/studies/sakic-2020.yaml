description: GBCT, TEXT and FTO of the hybrid switch and hop-by-hop schemes on industrial topologies.
repetitions: 3
timeout: 120s
matrix:
  # Three controllers are placed as in the paper's Table 6.
  controllers: [1, 3]
  scheme:
    hhc: {scheme: hhc}
    hsw: {scheme: hsw, options.rstpTimer: 3s}

parts:
  rings-and-grids:
    description: Figures 7, 8 and 9, and Table 7.
    matrix:
      topology: [ring-4, ring-8, ring-16, grid-4, grid-9]
    # GBCT and FTO are taken before this, so one run gives all three measures.
    events:
      - add-switch: {name: S17, links: [S2, S3]}

  branched-rings:
    description: The rest of Table 7, and Figures 7 and 9.
    matrix:
      topology: [1-ring-5, 1-ring-7, 1-ring-10, 2-ring-6, 2-ring-8, 2-ring-11]

  lines-and-stars:
    description: Figures 7 and 9 on the topologies that the paper runs with one controller only.
    controllers: 1
    matrix:
      topology: [line-4, line-8, line-16, star-4, star-8, star-16]

  paper-timer:
    description: HSW with the paper's RSTP timer of 55 s, which the other parts shorten to 3 s.
    controllers: 1
    matrix:
      topology: [ring-4, ring-16, grid-9]
      scheme:
        hsw: {scheme: hsw, options.rstpTimer: 55s}
