import fc from 'fast-check';

export { networkOf, viewOf } from './test-views.js';

/** Connected graphs of 2 to 9 switches, parallel links included, each with the switches of one or three controllers. */
export const connectedNetworks = fc.integer({ min: 2, max: 9 }).chain((size) => {
  const switches = Array.from({ length: size }, (_, index) => `S${index + 1}`);
  const anySwitch = fc.constantFrom(...switches);
  const spanning = switches
    .slice(1)
    .map((name, index) => fc.tuple(fc.constantFrom(...switches.slice(0, index + 1)), fc.constant(name)));
  return fc
    .tuple(
      fc.tuple(...spanning),
      fc.array(
        fc.tuple(anySwitch, anySwitch).filter(([a, b]) => a !== b),
        { maxLength: size, size: 'max' },
      ),
      fc.oneof(fc.tuple(anySwitch), fc.tuple(anySwitch, anySwitch, anySwitch)),
    )
    .map(([tree, more, controllersAt]) => ({ graph: { switches, links: [...tree, ...more] }, controllersAt }));
});
