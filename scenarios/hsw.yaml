description: Three replicas bootstrap a ring of 16 switches all at once over RSTP, with a short timer
topology: ring-16
scheme: hsw
options: {rstpTimer: 3s}
controllers: [S1, S6, S11]
