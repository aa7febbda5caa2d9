/** A patch's first guess at a factor: uniform, but for sides that its neighbours have settled. */
import { type Level, patternLevel, sideVertex } from "../../bundle/level.ts";
import { PATCH_UNIT, sideT, sideUv, stepT } from "../../bundle/pattern.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { onGrid } from "./grid.ts";
import { type Side, sideOf } from "./stitchings.ts";
import type { Workshop } from "./workshop.ts";

/**
 * `levels` has other patches at the same factor. Only the outline gets positions: the kernel
 * samples the rest.
 */
export function startLevel(
  { surface, grid }: Workshop,
  patch: number,
  factor: number,
  levels: Map<number, Level>,
): Level {
  const level = patternLevel(factor);
  for (let side = 0; side < 3; side++) {
    const twin = surface.twins[3 * patch + side];
    const across = levels.get(Math.floor(twin / 3));
    const sampled = sampleSide(surface, patch, side, factor);
    level.positions.set(onGrid(sampled, grid), 3 * sideVertex(level, side, 0));
    if (across) adoptSide(level, side, sideOf(across, twin % 3, true));
  }
  return level;
}

/** The source at each step of a side but the last. */
function sampleSide(
  surface: PatchedSurface,
  patch: number,
  side: number,
  factor: number,
): Float32Array {
  const { uvs, positions, sideSegments: [...sideSegments] } = pieceOf(surface, patch);
  const vertexAt = (step: number): number => sideVertex({ sideSegments }, side, step);
  const tOf = (v: number): number =>
    sideT(side, uvs[2 * v] * PATCH_UNIT, uvs[2 * v + 1] * PATCH_UNIT);
  const sampled = new Float32Array(3 * factor);
  for (let step = 0, segment = 0; step < factor; step++) {
    const t = stepT(step, factor);
    while (tOf(vertexAt(segment + 1)) < t) segment++;
    const a = vertexAt(segment), b = vertexAt(segment + 1);
    const share = step === 0 ? 0 : (t - tOf(a)) / (tOf(b) - tOf(a));
    for (let k = 0; k < 3; k++) {
      sampled[3 * step + k] = positions[3 * a + k] +
        share * (positions[3 * b + k] - positions[3 * a + k]);
    }
  }
  return sampled;
}

/** The interior follows, turning about the opposite corner, which leaves the other sides alone. */
function adoptSide(level: Level, side: number, { ts, positions }: Side): void {
  const { factor, uvs } = level;
  level.positions.set(positions, 3 * sideVertex(level, side, 1));
  if (ts.every((t, i) => t === stepT(i + 1, factor))) return;
  ts.forEach((t, i) => uvs.set(sideUv(side, t), 2 * sideVertex(level, side, i + 1)));
  const knots = [0, ...ts, PATCH_UNIT];
  for (let at = 6 * factor; at < uvs.length; at += 2) {
    const weights = [PATCH_UNIT - uvs[at] - uvs[at + 1], uvs[at], uvs[at + 1]];
    const end = (side + 1) % 3, both = weights[side] + weights[end];
    const steps = factor * weights[end] / both, step = Math.min(Math.floor(steps), factor - 1);
    const t = knots[step] + (steps - step) * (knots[step + 1] - knots[step]);
    weights[end] = Math.round(both * t / PATCH_UNIT);
    weights[side] = both - weights[end];
    uvs.set(weights.slice(1), at);
  }
}
