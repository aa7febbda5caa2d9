/** Solids as signed distances: negative inside. */
import type { Vec3 } from "../../bundle/vector.ts";

export type Solid = (x: number, y: number, z: number) => number;

const { abs, max, min, sqrt } = Math;
const length = (x: number, y: number, z: number): number => sqrt(x * x + y * y + z * z);

/** An ellipsoid. The distance is only right near its surface. */
export function egg([cx, cy, cz]: Vec3, [a, b, c]: Vec3): Solid {
  return (x, y, z) => {
    const u = (x - cx) / a, v = (y - cy) / b, w = (z - cz) / c, scaled = length(u, v, w);
    return scaled === 0 ? -min(a, b, c) : scaled * (scaled - 1) / length(u / a, v / b, w / c);
  };
}

/** A rod with round ends, whose radius goes from `first` to `last`. */
export function rod([ax, ay, az]: Vec3, [bx, by, bz]: Vec3, first: number, last = first): Solid {
  const dx = bx - ax, dy = by - ay, dz = bz - az, squared = dx * dx + dy * dy + dz * dz;
  return (x, y, z) => {
    const t = min(max(((x - ax) * dx + (y - ay) * dy + (z - az) * dz) / squared, 0), 1);
    return length(x - ax - t * dx, y - ay - t * dy, z - az - t * dz) - first - t * (last - first);
  };
}

/** A box that reaches `half` from its centre, with edges of radius `round`. */
export function block([cx, cy, cz]: Vec3, half: Vec3, round: number): Solid {
  const [a, b, c] = half.map((reach) => reach - round);
  return (x, y, z) => {
    const u = abs(x - cx) - a, v = abs(y - cy) - b, w = abs(z - cz) - c;
    return length(max(u, 0), max(v, 0), max(w, 0)) + min(max(u, v, w), 0) - round;
  };
}

function softMin(a: number, b: number, fillet: number): number {
  const overlap = max(fillet - abs(a - b), 0);
  return min(a, b) - overlap * overlap / (4 * fillet);
}

/** All of some solids, with the creases between them filled. */
export function blend(fillet: number, ...solids: Solid[]): Solid {
  return (x, y, z) => {
    let distance = solids[0](x, y, z);
    for (let i = 1; i < solids.length; i++) {
      distance = softMin(distance, solids[i](x, y, z), fillet);
    }
    return distance;
  };
}

/** `solid` without `holes`, with the new edges rounded. */
export function carve(fillet: number, solid: Solid, ...holes: Solid[]): Solid {
  const outside = blend(fillet, (x, y, z) => -solid(x, y, z), ...holes);
  return (x, y, z) => -outside(x, y, z);
}

/** What lies at positive x, and its mirror image. */
export function bothSides(solid: Solid): Solid {
  return (x, y, z) => solid(abs(x), y, z);
}
