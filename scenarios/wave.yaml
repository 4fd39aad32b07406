description: Our own scheme on ring-16, where all switches bootstrap at once over TLS
topology: ring-16
scheme: wave
controllers: [S1, S6, S11]
