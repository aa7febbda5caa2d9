import type { Instance } from "./instance.ts";

const AXIS_BITS = 10;
/** A code and an instance's number fit in a double together. */
const NUMBERS = 2 ** 22;

/** In Morton order, so that any short run of them is a small region. */
export function inSpatialOrder(instances: Instance[]): Instance[] {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1, 2].map((axis) =>
      instances.reduce(
        (end, { position }) => pick(end, position[axis]),
        instances[0].position[axis],
      )
    )
  );
  const cell = Math.max(...high.map((end, axis) => end - low[axis])) / (2 ** AXIS_BITS - 1) || 1;
  const keys = Float64Array.from(instances, ({ position }, number) => {
    let code = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = (position[axis] - low[axis]) / cell;
      for (let bit = 0; bit < AXIS_BITS; bit++) code |= (place >> bit & 1) << 3 * bit + axis;
    }
    return code * NUMBERS + number;
  });
  return Array.from(keys.sort(), (key) => instances[key % NUMBERS]);
}
