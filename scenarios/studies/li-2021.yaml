description: One-pass bootstrapping with raw and UDP replies on chains, and path creation time on four shapes.
scheme: ibab
repetitions: 3
timeout: 120s

parts:
  chains:
    description: Figures 5 to 7.
    matrix:
      topology: [line-10, line-30, line-50, line-70]
      options.reply: [raw, udp]

  shapes:
    description: Figure 13 up to 63 switches, at the sizes that a full binary tree can have.
    matrix:
      topology:
        [line-15, line-31, line-63, double-chain-15, double-chain-31, double-chain-63,
         ring-15, ring-31, ring-63, binary-tree-15, binary-tree-31, binary-tree-63]
      options.reply: [raw]

  large-shapes:
    description: Figure 13 at the paper's largest sizes. It needs about 3 GB of memory.
    matrix:
      topology: [line-127, line-180, double-chain-127, double-chain-180, ring-127, ring-180, binary-tree-127]
      options.reply: [raw]
