// From the area, curvature and masking maps to how far apart the new vertices should be.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { length } from "../../kernel/assembly/vec3.ts";
import { curvatures } from "./curvature.ts";
import type { Ground } from "./ground.ts";
import type { Surface } from "./surface.ts";

/** The area round a vertex of a regular mesh whose edges are 1 long. */
const CELL_AREA: f32 = 0.8660254;
/** Flat places count as having this share of the mean curvature, so that they get some vertices. */
const FLAT_SHARE: f32 = 0.25;
/** The densest place has at most this many times the mean's vertices, and the sparsest as few. */
const MOST_CONTRAST: f32 = 64;
/** How fast the spacing may grow with distance. Any faster, and triangles lose their shape. */
const GRADE: f32 = 0.4;
const FITTING_ROUNDS = 4;

/** The spacing of `vertices` that are spread evenly. */
export function evenSpacing(s: Surface, vertices: i32): f32 {
  s.spacing.fill(1);
  return scaleFor(s, vertices);
}

/**
 * Sets the ground's spacing, for a density of curvature^γc × (1 / (1 + masking²))^γp. `masking` has
 * a value for each face, or none at all. Curvature is measured over `radius`.
 */
export function setSpacing(
  ground: Ground,
  masking: StaticArray<f32>,
  radius: f32,
  vertices: i32,
  curvatureGamma: f32,
  perceptualGamma: f32,
): void {
  const s = ground.surface, areas = ground.areas;
  const logDensities = new StaticArray<f32>(s.faceCount);
  if (curvatureGamma > 0) {
    const bends = curvatures(ground, radius);
    // The model lies within -1..1, and a ball a hundred times as large is flat beside it.
    const floor = FLAT_SHARE * meanOf(bends, areas) + 0.01;
    for (let face = 0; face < s.faceCount; face++) {
      logDensities[face] = curvatureGamma * Mathf.log(bends[face] + floor);
    }
  }
  for (let face = 0; face < masking.length; face++) {
    logDensities[face] -= perceptualGamma * Mathf.log1p(masking[face] * masking[face]);
  }

  const mean = meanOf(logDensities, areas), most = Mathf.log(MOST_CONTRAST);
  const sums = new StaticArray<f32>(s.vertexCount), counts = new StaticArray<f32>(s.vertexCount);
  for (let h = 0; h < 3 * s.faceCount; h++) {
    sums[s.origin[h]] += max(-most, min(logDensities[h / 3] - mean, most));
    counts[s.origin[h]]++;
  }
  for (let v = 0; v < s.vertexCount; v++) s.spacing[v] = Mathf.exp(-0.5 * sums[v] / counts[v]);
  for (let round = 0; round < FITTING_ROUNDS; round++) {
    if (round > 0) grade(s);
    const factor = scaleFor(s, vertices);
    for (let v = 0; v < s.vertexCount; v++) s.spacing[v] *= factor;
  }
}

function meanOf(values: StaticArray<f32>, areas: StaticArray<f32>): f32 {
  let sum: f64 = 0, area: f64 = 0;
  for (let face = 0; face < areas.length; face++) {
    sum += values[face] * areas[face];
    area += areas[face];
  }
  return f32(sum / area);
}

/** What the spacing must be multiplied by. A vertex on a border has only half a cell. */
function scaleFor(s: Surface, vertices: i32): f32 {
  let cells: f64 = 0, halves: f64 = 0;
  for (let face = 0; face < s.faceCount; face++) {
    const spacing = s.spacingOver(face);
    cells += length(s.areaVector(face)) / (CELL_AREA * spacing * spacing);
  }
  for (let h = 0; h < 3 * s.faceCount; h++) if (s.twin[h] == NONE) halves += s.spanOf(h) / 2;
  return f32((halves + sqrt(halves * halves + 4 * cells * f64(vertices))) / f64(2 * vertices));
}

/** Lowers the spacing wherever it grows faster than `GRADE`. */
function grade(s: Surface): void {
  const count = s.vertexCount, ring = new StaticArray<i32>(count), spokes = new List<i32>();
  const isWaiting = filled<bool>(count, true);
  for (let v = 0; v < count; v++) ring[v] = v;
  for (let head = 0, waiting = count; waiting > 0; head = (head + 1) % count, waiting--) {
    const v = ring[head];
    s.spokesOf(v, spokes);
    for (let i = 0; i < spokes.length; i++) {
      const u = s.otherEnd(spokes.at(i), v), most = s.spacing[v] + GRADE * s.lengthOf(spokes.at(i));
      if (s.spacing[u] <= 1.01 * most) continue;
      s.spacing[u] = most;
      if (!isWaiting[u]) ring[(head + waiting++) % count] = u;
      isWaiting[u] = true;
    }
    isWaiting[v] = false;
  }
}
