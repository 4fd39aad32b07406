description: The scheme beside this file against hhc, on growing rings
controllers: 1
repetitions: 3
matrix:
  topology: [ring-4, ring-8, ring-16]
  scheme: [./scheme.ts, hhc]
