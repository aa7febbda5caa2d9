// Moves patch coordinates onto coarse lattices. The map is ours to choose, so the snapped one is
// the map: a source level holds it exactly, in few bits. Where a lattice would spoil a triangle it
// is halved, and a node that not even whole patch coordinates suit stays where it is.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { complex, im, re, scaled } from "../../kernel/assembly/complex.ts";
import { squaredDistance } from "./domain.ts";
import { next } from "../../collapse/assembly/halfedge_mesh.ts";
import { leewayAt } from "./leeway.ts";
import type { Tiling } from "./tiling.ts";

const PATCH_UNIT: f64 = 32768;

export function snap(tiling: Tiling, leeways: StaticArray<f64>): void {
  // Along u and v for each patch, and along t for each side. Corner 0 has the two shorter sides.
  const innerCells = new StaticArray<v128>(leeways.length);
  const sideCells = new StaticArray<f64>(3 * leeways.length), nothing = new List<i32>(0);
  for (let side = 0; side < sideCells.length; side++) {
    sideCells[side] = cellsAlong(tiling, side, leewayAt(tiling, leeways, side));
  }
  for (let patch = 0; patch < leeways.length; patch++) {
    innerCells[patch] = complex(
      cellsAlong(tiling, 3 * patch, leeways[patch]),
      cellsAlong(tiling, 3 * patch + 2, leeways[patch]),
    );
  }

  for (let node = 0; node < tiling.side.length; node++) {
    const use = tiling.firstUse[node], side = tiling.side[node];
    if (use == NONE || tiling.isCorner(node)) continue;
    let cells = side == NONE ? innerCells[tiling.patchOf(use)] : f64x2.splat(sideCells[side]);
    for (; min(re(cells), im(cells)) <= PATCH_UNIT; cells = scaled(cells, 2)) {
      const whole = f64x2.min(cells, f64x2.splat(PATCH_UNIT));
      const place = f64x2.div(f64x2.nearest(f64x2.mul(tiling.place[node], whole)), whole);
      if (side != NONE && !tiling.isBetween(re(place), tiling.earlier[node], tiling.later[node])) {
        continue;
      }
      if (!tiling.hasRoom(node, side, place, nothing)) continue;
      tiling.place[node] = place;
      break;
    }
  }
}

/** A power of two, for cells about twice the leeway long. */
function cellsAlong(tiling: Tiling, side: i32, leeway: f64): f64 {
  const corners = tiling.layout.cornerVertex, positions = tiling.layout.mesh.positions;
  const length = sqrt(squaredDistance(positions, corners[side], corners[next(side)]));
  let cells: f64 = 1;
  while (cells < PATCH_UNIT && cells * 2 * leeway * Math.SQRT2 < length) cells *= 2;
  return cells;
}
