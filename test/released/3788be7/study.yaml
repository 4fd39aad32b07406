scheme: dhcp43
repetitions: 2
matrix: {topology: [line-1, line-2]}
