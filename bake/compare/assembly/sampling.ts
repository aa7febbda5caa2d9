// Distances from many points of one surface to another.

import { checkpoint } from "../../kernel/assembly/host.ts";
import { blend, nearestWeights } from "../../kernel/assembly/projection.ts";
import { cross, length, lerp, storeVec3, sub, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import type { Bvh } from "./bvh.ts";
import { Nearest } from "./nearest.ts";

const GOLDEN = 0.6180339887498949;
/** A point this close to the last one searched, as a share of its distance, takes its answer. */
const SAME_PLACE: f32 = 1.0 / 1024;

/**
 * From far off, or from the middle of a hollow, much of a mesh is about as near as the rest and a
 * search is slow. There the answer hardly changes, either: by at most twice the way gone.
 */
class Probe {
  private nearest: Nearest;
  private searched: v128 = f32x4.splat(0);
  private found: f32 = 0;

  constructor(to: Bvh) {
    this.nearest = new Nearest(to);
  }

  distance(point: v128): f32 {
    if (length(sub(point, this.searched)) < SAME_PLACE * this.found) {
      return this.nearest.guess(point);
    }
    this.searched = point;
    return this.found = this.nearest.distance(point);
  }
}

/** The root mean square over points at equal steps of area: a Fibonacci lattice in each triangle. */
export function rmsDistance(from: Bvh, to: Bvh, samples: i32): f64 {
  let total: f64 = 0;
  for (let slot = 0; slot < from.triangleCount; slot++) total += areaOf(from, slot);
  const hasArea = total > 0; // if not, its lines and points count alike
  const step = (hasArea ? total : f64(from.triangleCount)) / samples, probe = new Probe(to);

  let sum: f64 = 0, passed: f64 = 0, taken = 0;
  for (let slot = 0; slot < from.triangleCount; slot++) {
    const area = hasArea ? areaOf(from, slot) : 1;
    const a = from.corner(slot, 0), b = from.corner(slot, 1), c = from.corner(slot, 2);
    for (; (taken + 0.5) * step < passed + area; taken++) {
      if ((taken & 0xffff) == 0) checkpoint();
      const down = sqrt(((taken + 0.5) * step - passed) / area), turn = taken * GOLDEN;
      const point = lerp(a, lerp(b, c, f32(turn - floor(turn))), f32(down));
      const distance = f64(probe.distance(point));
      sum += distance * distance;
    }
    passed += area;
  }
  return sqrt(sum / taken);
}

/** The distance from each vertex, or 0 where no triangle uses it. */
export function vertexDistances(from: Bvh, to: Bvh): StaticArray<f32> {
  const count = from.positions.length / 3, probe = new Probe(to);
  const distances = new StaticArray<f32>(count), isDone = new StaticArray<bool>(count);
  for (let slot = 0; slot < from.triangleCount; slot++) {
    for (let k = 0; k < 3; k++) {
      const vertex = from.vertex(slot, k);
      if (!isDone[vertex]) distances[vertex] = probe.distance(from.corner(slot, k));
      isDone[vertex] = true;
    }
  }
  return distances;
}

/** The way from each vertex to the nearest point of `to`, or 0 where no triangle uses it. */
export function vertexOffsets(from: Bvh, to: Bvh): StaticArray<f32> {
  const nearest = new Nearest(to), isDone = new StaticArray<bool>(from.positions.length / 3);
  const offsets = new StaticArray<f32>(from.positions.length);
  for (let slot = 0; slot < from.triangleCount; slot++) {
    for (let k = 0; k < 3; k++) {
      const vertex = from.vertex(slot, k), point = from.corner(slot, k);
      if (isDone[vertex]) continue;
      isDone[vertex] = true;
      nearest.distance(point);
      const a = to.corner(nearest.slot, 0), b = to.corner(nearest.slot, 1);
      const c = to.corner(nearest.slot, 2);
      storeVec3(offsets, vertex, sub(blend(nearestWeights(point, a, b, c), a, b, c), point));
    }
  }
  return offsets;
}

function areaOf(tree: Bvh, slot: i32): f64 {
  const a = tree.corner(slot, 0);
  const normal = cross(sub(tree.corner(slot, 1), a), sub(tree.corner(slot, 2), a));
  const x = f64(xOf(normal)), y = f64(yOf(normal)), z = f64(zOf(normal));
  return sqrt(x * x + y * y + z * z) / 2;
}
