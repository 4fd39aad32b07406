/** The layers of a hop-by-hop switch's table, from the bottom. */
export const Priority = {
  bootRelay: 10,
  bootOwn: 20,
  inactivePort: 90,
  tree: 100,
  admission: 150,
  path: 200,
  pathFromPort: 210,
  local: 300,
  data: 400,
  staleLabel: 490,
  label: 500,
  crankback: 510,
  discovery: 30000,
} as const;
