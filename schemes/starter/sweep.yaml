name: 'starter'
description: The scheme beside this file against hhc, on growing rings
controllers: 1
repetitions: 3
seeds: paired # both schemes meet the same luck
matrix:
  topology: [ring-4, ring-8, ring-16]
  scheme: [./scheme.ts, hhc]
