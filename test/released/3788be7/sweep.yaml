description: Two networks under three schemes.
repetitions: 2
links: {delay: 1ms}
parts:
  file: {topology: plant.csv, scheme: wave}
  built-in: {topology: line-2, matrix: {scheme: [hhc, ibab]}}
