/** What has changed between a bake and a new version of its mesh. */
import { GRID_REACH } from "../../bundle/level.ts";
import type { Bounds } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type Grid, gridFor } from "../levels/grid.ts";
import { lookOf, storesAlike } from "../maps/look.ts";
import { looksOf } from "../maps/look_digests.ts";
import { needsOf } from "../maps/needs.ts";
import { texelCount, withSmallerPictures } from "../maps/shrink_pictures.ts";
import type { Mesh, PendingMesh } from "../mesh.ts";
import { patchCount, type PatchedSurface, pieceTriangles } from "../patching/patched_surface.ts";
import { withCornerNeighbors } from "../patching/stars.ts";
import { shellPatches } from "../patching/thin_shells.ts";
import { windingMatters } from "../patching/winding.ts";
import { share } from "../workers/share.ts";
import type { Workpiece } from "../workpiece.ts";
import { isInsideOutAt } from "./inside_out.ts";
import { type MovedSurface, moveSurface } from "./move_surface.ts";

/** Once this share of the surface has moved, its patches no longer suit it. */
const MOST_WEAR = 0.5;
/** What a patch takes in time however small it is, in triangles. */
const PATCH_OVERHEAD = 40;
/** How much finer or coarser than a fresh bake's the grid may be. */
const GRID_SLACK = 2;
/** How many times the cells that it was given a tile may come to need. */
const TILE_SLACK = 2;

/** An edit that `revise` can follow. */
export interface Edit extends MovedSurface, Pick<Workpiece, "looks"> {
  before: Workpiece;
  /** In shared memory. */
  mesh: Mesh;
  bounds: Bounds;
  /** The patches that have moved or look different. */
  changed: number[];
  hasMoved: Uint8Array;
  /** Whether the pictures' sizes have changed, or which maps are needed, or how fine. */
  needsNewMaps: boolean;
  /** Whether a fresh bake would be much better. The bound holds regardless. */
  isWornOut: boolean;
}

/** Undefined if the mesh must be patched afresh. It is only completed if not. */
export async function editOf(before: Workpiece, pending: PendingMesh): Promise<Edit | undefined> {
  // A grid's diagonals follow its heights, but any will do, so the old ones stay.
  const { gridColumns, indices } = before.welded, { shape } = pending;
  const isSameGrid = gridColumns !== undefined && gridColumns === shape.gridColumns &&
    indices.length === shape.indices.length;
  const diagonals = isSameGrid ? { indices } : {};
  const movedSurface = moveSurface(before, { ...shape, ...diagonals });
  if (!movedSurface) return;
  const { surface, moved } = movedSurface;
  if (!surface.showsBackFaces && isInsideOutAt(surface, moved)) return;
  if (surface.hasShells && shellPatches(surface).length === 0) return;
  const mesh = share(withSmallerPictures({ ...await pending.complete(), ...diagonals }));
  if (surface.hadMixedWinding && surface.keptWinding !== windingMatters(mesh)) return;
  const bounds = boundsOf(mesh.positions, mesh.indices);
  if (String(mesh.origin) !== String(before.origin) || !suits(before.grid, mesh, bounds)) return;

  const looks = looksOf({ mesh, surface });
  const all = [...looks.keys()], isMoved = new Set(moved);
  const changed = all.filter((patch) => isMoved.has(patch) || looks[patch] !== before.looks[patch]);
  const hasMoved = Uint8Array.from(all, (p) => before.hasMoved?.[p] || Number(isMoved.has(p)));
  const needsNewMaps = texelCount(mesh) !== before.maps.texels ||
    !storesAlike(lookOf(mesh), before.maps.look) ||
    outgrowsTiles(before, mesh, movedSurface, changed);
  const isWornOut = shareOf(surface, all.filter((patch) => hasMoved[patch])) > MOST_WEAR;
  const findings = { changed, hasMoved, needsNewMaps, isWornOut };
  return { ...movedSurface, before, mesh, bounds, looks, ...findings };
}

/** By a new material, uvs or painting. A move is left to wear, so that a stroke stays quick. */
function outgrowsTiles(
  { maps }: Workpiece,
  mesh: Mesh,
  { surface, moved }: MovedSurface,
  changed: number[],
): boolean {
  const stroked = new Set(withCornerNeighbors(surface, moved));
  const repainted = changed.filter((patch) => !stroked.has(patch));
  return repainted.length > 0 &&
    needsOf(mesh, surface, repainted).some((cells, i) =>
      cells > TILE_SLACK * maps.needs[repainted[i]]
    );
}

/** About how much work some patches are, in triangles. */
export function workIn(surface: PatchedSurface, patches: number[]): number {
  return patches.reduce((sum, patch) => sum + PATCH_OVERHEAD + pieceTriangles(surface, patch), 0);
}

/** That, as a share of the whole surface's. */
export function shareOf(surface: PatchedSurface, patches: number[]): number {
  const whole = PATCH_OVERHEAD * patchCount(surface) + surface.sourceTriangles.length;
  return workIn(surface, patches) / whole;
}

/** Refitted vertices lie off the source, so the grid must reach a good way past it. */
function suits({ center, step }: Grid, mesh: Mesh, bounds: Bounds): boolean {
  const ratio = step / gridFor(mesh, bounds).step;
  const reach = [bounds.min, bounds.max].flatMap((end) =>
    end.map((x, axis) => Math.abs(x - center[axis]) / step)
  );
  return ratio <= GRID_SLACK && ratio >= 1 / GRID_SLACK && Math.max(...reach) <= 0.75 * GRID_REACH;
}
