description: Three replicas bootstrap a ring of 16 switches, hop by hop
topology: ring-16
scheme: hhc
controllers: [S1, S6, S11]
