/**
 * The real error of a frame's tiers. Points all over each tier are paired with their nearest on the
 * source, and the source's vertices with their nearest on the tier. It never reads a stored error.
 */
import { vec3d } from "wgpu-matrix";
import { DistanceMeter, type Triangles } from "../../bake/compare/mesh_distance.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { View } from "../../runtime/camera.ts";
import type { DrawnMesh } from "../../runtime/drawn_mesh.ts";
import type { DrawnTier } from "../../runtime/drawn_tiers.ts";
import { toWorld } from "../../runtime/scene/scene.ts";
import type { Instance } from "../../runtime/instance.ts";

/** An asset's source as one mesh. So much of an error as its `rounding` is not held against a frame. */
export type WholeSource = Required<Triangles> & { rounding?: number };

/** A tier is sampled at about this many points. */
const SAMPLES = 30_000;
/** The greatest error on screen is looked for among this many of the longest. */
const LONGEST_PAIRS = 512;

/** In the asset's space. */
type Pair = [Vec3, Vec3];

/** The most pixels between a pair's points, over instances that are not saturated. */
export async function maxTierErrorPx(
  { tiers, view }: DrawnMesh,
  sourceOf: (asset: string) => WholeSource,
): Promise<number> {
  let most = 0;
  for (const [asset, own] of Map.groupBy(tiers, ({ copies }) => copies[0].instance.asset)) {
    const source = sourceOf(asset), meter = await DistanceMeter.from(source);
    for (const tier of own) {
      const samples = samplesOf(tier), toTier = await DistanceMeter.from(tier);
      const pairs = [
        ...longestPairs(samples, meter.vertexOffsets(samples), source.rounding),
        ...longestPairs(source, toTier.vertexOffsets(source), source.rounding),
      ];
      const longest = Math.max(...pairs.map(([a, b]) => vec3d.distance(a, b)));
      for (const { instance, isSaturated } of tier.copies) {
        if (isSaturated || ceilingPx(tier, instance, longest, view) <= most) continue;
        for (const pair of pairs) most = Math.max(most, errorPx(pair, instance, view));
      }
    }
  }
  return most;
}

/** A lattice over each triangle, as the corners of triangles without area. */
function samplesOf({ positions, indices, origin }: DrawnTier): Required<Triangles> {
  const steps = Math.max(Math.floor(Math.sqrt(6 * SAMPLES / indices.length)) - 1, 2);
  const points: number[] = [];
  for (let first = 0; first < indices.length; first += 3) {
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; i + j <= steps; j++) {
        for (let axis = 0; axis < 3; axis++) {
          const at = (k: number): number => positions[3 * indices[first + k] + axis];
          points.push((i * at(0) + j * at(1) + (steps - i - j) * at(2)) / steps);
        }
      }
    }
  }
  const corners = Uint32Array.from(points, (_, corner) => corner / 3);
  return { positions: Float32Array.from(points), indices: corners, origin };
}

function longestPairs(
  { positions, origin }: Required<Triangles>,
  offsets: Float32Array,
  rounding = 0,
): Pair[] {
  const offsetOf = (v: number): Float32Array => offsets.subarray(3 * v, 3 * v + 3);
  const lengths = Float32Array.from(
    { length: offsets.length / 3 },
    (_, v) => Math.hypot(...offsetOf(v)),
  );
  const least = lengths.toSorted().at(-Math.min(LONGEST_PAIRS, lengths.length))!;
  return [...lengths.keys()].filter((v) => lengths[v] >= least && lengths[v] > rounding).map(
    (v) => {
      const from = vec3d.add(positions.subarray(3 * v, 3 * v + 3), origin);
      const to = vec3d.addScaled(from, offsetOf(v), 1 - rounding / lengths[v]);
      return [[...from], [...to]] as Pair;
    },
  );
}

function inView(point: Vec3, instance: Instance, view: View): number[] {
  const offset = vec3d.subtract(toWorld(instance, point), view.eye);
  return [view.right, view.up, view.forward].map((axis) => vec3d.dot(axis, offset));
}

/** What no pair of an instance can exceed. In a field, that lets most of them off. */
function ceilingPx(tier: DrawnTier, instance: Instance, longest: number, view: View): number {
  const stretch = Math.max(...instance.scale.map(Math.abs));
  const [x, y, z] = inView(tier.origin, instance, view), reach = (tier.radius + longest) * stretch;
  if (z <= reach) return Infinity;
  const slope = (Math.hypot(x, y) + reach) / (z - reach);
  return view.focalPx * longest * stretch * Math.hypot(1, slope) / (z - reach);
}

function errorPx(pair: Pair, instance: Instance, view: View): number {
  const [[x, y, z], [u, v, w]] = pair.map((point) => inView(point, instance, view));
  const [tanX, tanY] = view.tanHalfFov;
  if (z < view.near || Math.abs(x) > tanX * z || Math.abs(y) > tanY * z) return 0;
  return w > 0 ? view.focalPx * Math.hypot(x / z - u / w, y / z - v / w) : Infinity;
}
