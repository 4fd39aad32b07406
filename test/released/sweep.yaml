description: Two networks under three schemes.
repetitions: 2
parts:
  file: {topology: plant.csv, scheme: wave, controllers: 3}
  built-in: {topology: line-2, matrix: {scheme: [hhc, ibab]}}
