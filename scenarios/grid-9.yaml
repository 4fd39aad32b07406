description: Three replicas on the diagonal of a 3 x 3 grid, whose loops test the boot rules
topology: grid-9
controllers: [S1, S5, S9]
