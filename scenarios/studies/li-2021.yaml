description: One-pass bootstrapping with raw and UDP replies on chains, and path creation on four shapes and two grids.
scheme: ibab
repetitions: 3
seeds: paired
timeout: 120s

parts:
  chains:
    description: Figures 5 to 7 and 9 to 11.
    repetitions: 6
    matrix:
      topology: [line-10, line-20, line-30, line-40, line-50, line-60, line-70]
      options.reply: [raw, udp]

  shapes:
    description: Figure 13 up to 63 switches, at the sizes that a full binary tree can have.
    matrix:
      topology:
        [line-15, line-31, line-63, double-chain-15, double-chain-31, double-chain-63,
         ring-15, ring-31, ring-63, binary-tree-15, binary-tree-31, binary-tree-63]
      options.reply: [raw]

  large-shapes:
    description: Figure 13 at 127 and 180 switches. It needs several GB of memory.
    matrix:
      topology: [line-127, line-180, double-chain-127, double-chain-180, ring-127, ring-180, binary-tree-127]
      options.reply: [raw]

  stepped-shapes:
    description: Figure 13 at the paper's other sizes, 20 to 160.
    matrix:
      topology:
        [line-20, line-40, line-60, line-80, line-100, line-120, line-140, line-160,
         double-chain-20, double-chain-40, double-chain-60, double-chain-80,
         double-chain-100, double-chain-120, double-chain-140, double-chain-160,
         ring-20, ring-40, ring-60, ring-80, ring-100, ring-120, ring-140, ring-160]
      options.reply: [raw]

  grids:
    description: Figures 14 and 15, the lengths of the control paths on 10 by 10 grids.
    controllers: [S55]
    matrix:
      topology: [grid-100, diagonal-grid-100]
      options.reply: [raw]
