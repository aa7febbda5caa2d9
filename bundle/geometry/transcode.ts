/**
 * The order in which a level's numbers are stored, and the guess that each is stored against. One
 * walk serves both directions, so the writer and the reader cannot disagree.
 */
import type { Base } from "../base_page.ts";
import { type Level, outlineLength, sideTAt, sideVertex, SOURCE_FACTOR } from "../level.ts";
import { PATCH_UNIT, patternOf, sideUv, slideQuantum, stepT } from "../pattern.ts";

/**
 * A writer stores `value - guess` and returns `value`; a reader returns `guess` plus what it reads.
 */
export type Coder = (value: number, guess: number) => number;

/** One coder for each stream of a page. */
export interface Coders {
  uv: Coder;
  /** What a slide has beyond its whole quanta, which is nearly always nothing. */
  remainder: Coder;
  position: Coder;
  normal: Coder;
}

/**
 * Extrapolating further than this from a triangle, in barycentric units, magnifies its rounding.
 */
const FARTHEST_EXTRAPOLATION = 3;
const FARTHEST_LOOK_BACK = 8;
const NONE = -1;

/** Codes a level whose counts and triangles are known. `earlier` has the page's levels so far. */
export function transcodeLevel(
  level: Level,
  patch: number,
  base: Base,
  earlier: Map<number, Level>,
  coders: Coders,
): void {
  for (let side = 0; side < 3; side++) {
    const corner = sideVertex(level, side, 0);
    const at = 3 * (3 * patch + side);
    level.positions.set(base.corners.subarray(at, at + 3), 3 * corner);
    if (level.factor === SOURCE_FACTOR) level.uvs.set(sideUv(side, 0), 2 * corner);
  }
  for (let side = 0; side < 3; side++) {
    const twin = base.twins[3 * patch + side];
    const neighbor = earlier.get(Math.floor(twin / 3));
    if (neighbor?.factor === level.factor) copySide(level, side, neighbor, twin % 3, coders);
    else transcodeSide(level, side, coders);
  }
  transcodeInterior(level, coders);
  earlier.set(patch, level);
}

function copySide(level: Level, side: number, from: Level, fromSide: number, coders: Coders): void {
  const segments = level.sideSegments[side];
  for (let step = 0; step < segments; step++) {
    const vertex = sideVertex(level, side, step);
    const twin = sideVertex(from, fromSide, segments - step);
    level.positions.set(from.positions.subarray(3 * twin, 3 * twin + 3), 3 * vertex);
    transcodeNormal(level, vertex, from, twin, coders);
    level.uvs.set(sideUv(side, PATCH_UNIT - sideTAt(from, fromSide, segments - step)), 2 * vertex);
  }
}

function transcodeSide(level: Level, side: number, coders: Coders): void {
  const segments = level.sideSegments[side];
  const first = sideVertex(level, side, 0);
  const { positions } = level;
  transcodeNormal(level, first, level, first - 1, coders);
  for (let step = 1, t = 0; step < segments; step++) {
    const vertex = first + step;
    const lastT = t;
    t = sideTAt(level, side, step);
    const evenT = lastT + Math.round((PATCH_UNIT - lastT) / (segments - step + 1));
    t = level.factor === SOURCE_FACTOR
      ? coders.uv(t, evenT)
      : transcodeSlide(t, evenT, stepT(step, segments), segments, coders);
    level.uvs.set(sideUv(side, t), 2 * vertex);
    // Along the line from a vertex far enough back to give a direction, or else to the side's end.
    let back = step - 2;
    const earliest = Math.max(step - FARTHEST_LOOK_BACK, 0);
    while (back >= earliest && 2 * (lastT - sideTAt(level, side, back)) <= t - lastT) back--;
    if (back < earliest) back = segments;
    const other = sideVertex(level, side, back);
    const share = (t - lastT) / (sideTAt(level, side, back) - lastT || 1);
    for (let axis = 0; axis < 3; axis++) {
      const last = positions[3 * vertex - 3 + axis];
      const guess = Math.round(last + share * (positions[3 * other + axis] - last));
      positions[3 * vertex + axis] = coders.position(positions[3 * vertex + axis], guess);
    }
    transcodeNormal(level, vertex, level, vertex - 1, coders);
  }
}

/** A patch coordinate of a factor's level, as its slide from `home`, its place in the pattern. */
function transcodeSlide(
  value: number,
  guess: number,
  home: number,
  factor: number,
  coders: Coders,
): number {
  const quantum = slideQuantum(factor);
  const quanta = coders.uv(
    Math.round((value - home) / quantum),
    Math.round((guess - home) / quantum),
  );
  const whole = home + quanta * quantum;
  return coders.remainder(value, whole);
}

function transcodeNormal(
  level: Level,
  vertex: number,
  from: Level,
  like: number,
  coders: Coders,
): void {
  const normals = level.outlineNormals;
  for (let k = 0; k < 2; k++) {
    const guess = from.outlineNormals[2 * like + k] ?? 0;
    normals[2 * vertex + k] = coders.normal(normals[2 * vertex + k], guess);
  }
}

/** Inner vertices come in the order that the triangles first use them. */
function transcodeInterior(level: Level, coders: Coders): void {
  const { indices } = level;
  const outline = outlineLength(level);
  const lastTriangle = new Int32Array(level.positions.length / 3).fill(NONE);
  const isKnown = (vertex: number): boolean => vertex < outline || lastTriangle[vertex] !== NONE;
  /** The third vertex of the last triangle at `a`, if that has `b` too. */
  const apex = (a: number, b: number): number => {
    const t = lastTriangle[a];
    const hasB = t !== NONE && (indices[t] === b || indices[t + 1] === b || indices[t + 2] === b);
    return hasB ? indices[t] + indices[t + 1] + indices[t + 2] - a - b : NONE;
  };

  let latest = 0;
  for (let t = 0; t < indices.length; t += 3) {
    for (let k = 0; k < 3; k++) {
      const vertex = indices[t + k];
      if (isKnown(vertex)) continue;
      const next = indices[t + (k + 1) % 3];
      const previous = indices[t + (k + 2) % 3];
      const a = isKnown(next) ? next : isKnown(previous) ? previous : latest;
      const b = isKnown(previous) ? previous : a;
      const across = a === b ? NONE : Math.max(apex(a, b), apex(b, a));
      transcodeVertex(level, vertex, a, b, across === vertex ? NONE : across, coders);
      lastTriangle[latest = vertex] = t;
    }
    for (let k = t; k < t + 3; k++) lastTriangle[indices[k]] = t;
  }
  // No triangle of its own uses the centre of factor 1.
  if (level.factor === 1) transcodeVertex(level, 3, 0, 0, NONE, coders);
}

/** Guesses a vertex from the triangle (a, b, c) beside it, or failing that from the corners. */
function transcodeVertex(
  level: Level,
  vertex: number,
  a: number,
  b: number,
  c: number,
  coders: Coders,
): void {
  const { uvs, positions: p } = level;
  const homes = level.factor === SOURCE_FACTOR ? undefined : patternOf(level.factor).uvs;
  for (let k = 0, at = 2 * vertex; k < 2; k++, at++) {
    const sum = uvs[2 * a + k] + uvs[2 * b + k];
    if (homes) {
      const guess = homes[at] + (sum - homes[2 * a + k] - homes[2 * b + k]) / 2;
      uvs[at] = transcodeSlide(uvs[at], guess, homes[at], level.factor, coders);
    } else {
      uvs[at] = coders.uv(uvs[at], c === NONE ? sum >> 1 : sum - uvs[2 * c + k]);
    }
  }
  const du = uvs[2 * vertex] - uvs[2 * a], dv = uvs[2 * vertex + 1] - uvs[2 * a + 1];
  const bu = uvs[2 * b] - uvs[2 * a], bv = uvs[2 * b + 1] - uvs[2 * a + 1];
  const cu = c === NONE ? 0 : uvs[2 * c] - uvs[2 * a];
  const cv = c === NONE ? 0 : uvs[2 * c + 1] - uvs[2 * a + 1];
  const area = bu * cv - bv * cu;
  let origin = a, toB = (du * cv - dv * cu) / area, toC = (bu * dv - bv * du) / area;
  if (!(Math.abs(toB) <= FARTHEST_EXTRAPOLATION && Math.abs(toC) <= FARTHEST_EXTRAPOLATION)) {
    origin = 0;
    b = sideVertex(level, 1, 0);
    c = sideVertex(level, 2, 0);
    toB = du / PATCH_UNIT;
    toC = dv / PATCH_UNIT;
  }
  for (let axis = 0; axis < 3; axis++) {
    const from = p[3 * origin + axis];
    const guess = p[3 * a + axis] + toB * (p[3 * b + axis] - from) + toC * (p[3 * c + axis] - from);
    p[3 * vertex + axis] = coders.position(p[3 * vertex + axis], Math.round(guess));
  }
}
