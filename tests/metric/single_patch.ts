// Surfaces of one patch, made by hand on a grid of unit steps.

import type { Grid } from "../../bake/levels/grid.ts";
import { Stitchings } from "../../bake/levels/stitchings.ts";
import { measureInTurn } from "../../bake/metric/measure_patch.ts";
import { type LevelError, Meter } from "../../bake/metric/meter.ts";
import type { PatchedSurface } from "../../bake/patching/patched_surface.ts";
import type { Level } from "../../bundle/level.ts";
import { PATCH_UNIT, patternOf } from "../../bundle/pattern.ts";
import type { Mapping } from "./oracle.ts";

export const UNIT_GRID: Grid = { center: [0, 0, 0], step: 1 };

export const flat = (u: number, v: number): number[] => [PATCH_UNIT * u, PATCH_UNIT * v, 0];

export function mappingOf({ unitUvs, positions, indices }: Stitchings): Mapping {
  return { uvs: unitUvs, positions, indices };
}

export function pieceFrom(level: Level): Mapping {
  return mappingOf(new Stitchings(level));
}

/** A level whose vertices lie where `point` puts their patch coordinates. */
export function levelOf(
  factor: number,
  point: (u: number, v: number, vertex: number) => number[],
  uvs: Uint16Array = patternOf(factor).uvs,
): Level {
  const points = Array.from(
    { length: uvs.length / 2 },
    (_, v) => point(uvs[2 * v] / PATCH_UNIT, uvs[2 * v + 1] / PATCH_UNIT, v),
  );
  return {
    factor,
    sideSegments: [factor, factor, factor],
    uvs,
    positions: Int32Array.from(points.flat(), Math.round),
    indices: patternOf(factor).indices,
    outlineNormals: new Uint8Array(6 * factor),
  };
}

export function surfaceOf(piece: Mapping): PatchedSurface {
  return {
    corners: Uint32Array.of(0, 1, 2),
    twins: Int32Array.of(-1, -1, -1),
    sideSegments: Uint32Array.of(1, 1, 1),
    firstVertex: Uint32Array.of(0, piece.uvs.length / 2),
    firstTriangle: Uint32Array.of(0, piece.indices.length / 3),
    uvs: Float64Array.from(piece.uvs),
    positions: Float32Array.from(piece.positions),
    indices: Uint32Array.from(piece.indices),
    sourceTriangles: new Uint32Array(piece.indices.length / 3),
  };
}

/** One level over one piece. */
export async function measure(piece: Mapping, level: Level): Promise<LevelError> {
  const where = { surface: surfaceOf(piece), grid: UNIT_GRID };
  const [[, error]] = measureInTurn(await Meter.load(), where, {
    patch: 0,
    levels: [level],
    neighborSides: [],
  });
  return error;
}
