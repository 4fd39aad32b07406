description: Hop-by-hop bootstrapping on small rings, with one controller and with three.
repetitions: 3
matrix:
  topology: [ring-4, ring-8]
  controllers: [1, 3]
