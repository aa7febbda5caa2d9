/** A patch's first guess at a factor: uniform, but for sides that strips have settled already. */
import { type Level, sideTAt, sideVertex } from "../../bundle/level.ts";
import { PATCH_UNIT, patternOf, sideT, sideUv } from "../../bundle/pattern.ts";
import type { Ladder } from "../layout.ts";
import { onGrid } from "./grid.ts";
import { hasFactor, keepsFactor, levelAt, type Workshop } from "./level_store.ts";
import { type Side, sideOf } from "./stitchings.ts";

/** One factor of the ladder, while its levels are being made. */
export interface Rung {
  index: number;
  /** Patches that have the factor of this index come from strips. The others start afresh. */
  inheritsFrom: number;
}

/** Whether strips have made a patch's level. */
export function isInherited(ladder: Ladder, rung: Rung, patch: number): boolean {
  return hasFactor(ladder, patch, rung.inheritsFrom);
}

/** Only the outline gets positions: the kernel samples the rest. */
export function startLevel(workshop: Workshop, rung: Rung, patch: number, level: Level): void {
  const { surface, store } = workshop;
  level.uvs.set(patternOf(level.factor).uvs);
  for (let side = 0; side < 3; side++) {
    const twin = surface.twins[3 * patch + side], neighbor = Math.floor(twin / 3);
    sampleSide(workshop, 3 * patch + side, level);
    if (!isInherited(store, rung, neighbor)) continue;
    adoptSide(level, side, sideOf(levelAt(workshop, neighbor, rung.index), twin % 3, true));
  }
}

/** For a piece that has moved: the level keeps its patch coordinates, and its outline follows. */
export function restartLevel(workshop: Workshop, index: number, patch: number, level: Level): void {
  for (let side = 3 * patch; side < 3 * patch + 3; side++) {
    const neighbor = Math.floor(workshop.surface.twins[side] / 3);
    if (!keepsFactor(workshop, neighbor, index)) sampleSide(workshop, side, level);
  }
}

/** Puts a side's vertices on the source, from its first. Twins both read the lower-numbered one. */
function sampleSide({ surface, grid }: Workshop, own: number, level: Level): void {
  const { twins, uvs, positions } = surface, { factor } = level;
  const side = twins[own] >= 0 && twins[own] < own ? twins[own] : own, patch = Math.floor(side / 3);
  const piece = { sideSegments: [0, 1, 2].map((k) => surface.sideSegments[3 * patch + k]) };
  const vertexAt = (step: number): number =>
    surface.firstVertex[patch] + sideVertex(piece, side % 3, step);
  const tOf = (v: number): number =>
    sideT(side % 3, uvs[2 * v] * PATCH_UNIT, uvs[2 * v + 1] * PATCH_UNIT);

  const sampled = new Float32Array(3 * factor + 3), last = piece.sideSegments[side % 3] - 1;
  for (let step = 0, segment = 0; step <= factor; step++) {
    const ownStep = side === own ? step : factor - step, ownT = sideTAt(level, own % 3, ownStep);
    const t = side === own ? ownT : PATCH_UNIT - ownT;
    while (segment < last && (step === factor || tOf(vertexAt(segment + 1)) < t)) segment++;
    const a = vertexAt(segment), b = vertexAt(segment + 1);
    const share = step % factor === 0 ? step / factor : (t - tOf(a)) / (tOf(b) - tOf(a));
    for (let k = 0; k < 3; k++) {
      sampled[3 * ownStep + k] = (1 - share) * positions[3 * a + k] + share * positions[3 * b + k];
    }
  }
  level.positions.set(onGrid(sampled.subarray(0, -3), grid), 3 * sideVertex(level, own % 3, 0));
}

/** The interior follows, turning about the opposite corner, which leaves the other sides alone. */
function adoptSide(level: Level, side: number, { ts, positions }: Side): void {
  const { factor, uvs } = level;
  level.positions.set(positions, 3 * sideVertex(level, side, 1));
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
