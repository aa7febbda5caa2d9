/** What has changed between a bake and a new version of its mesh. */
import { GRID_REACH } from "../../bundle/level.ts";
import type { Bounds } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type Grid, gridFor } from "../levels/grid.ts";
import { constantColor } from "../maps/constant_color.ts";
import { looksOf } from "../maps/looks.ts";
import { texelCount, withSmallerPictures } from "../maps/shrink_pictures.ts";
import type { Mesh, PendingMesh } from "../mesh.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { share } from "../workers/share.ts";
import type { Workpiece } from "../workpiece.ts";
import { type MovedSurface, moveSurface } from "./move_surface.ts";

/** Once this share of the surface has moved, its patches no longer suit it. */
const MOST_WEAR = 0.5;
/** With more of the surface to do again than this, its levels or maps are planned afresh. */
const MOST_REDONE = 0.5;
/** How much finer or coarser than a fresh bake's the grid may be. */
const GRID_SLACK = 2;

/** An edit that `revise` can follow. */
export interface Edit extends MovedSurface, Pick<Workpiece, "looks"> {
  before: Workpiece;
  /** In shared memory. */
  mesh: Mesh;
  bounds: Bounds;
  /** The patches that have moved or look different. */
  changed: number[];
  hasMoved: Uint8Array;
  /** Whether the old levels are of no use, and the old maps. */
  needsNewLevels: boolean;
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
  const mesh = share(withSmallerPictures({ ...await pending.complete(), ...diagonals }));
  const bounds = boundsOf(mesh.positions, mesh.indices);
  if (String(mesh.origin) !== String(before.origin) || !suits(before.grid, mesh, bounds)) return;

  const { surface, moved } = movedSurface, looks = looksOf({ mesh, surface });
  const all = [...looks.keys()], isMoved = new Set(moved);
  const changed = all.filter((patch) => isMoved.has(patch) || looks[patch] !== before.looks[patch]);
  const hasMoved = Uint8Array.from(all, (p) => before.hasMoved?.[p] || Number(isMoved.has(p)));
  const shareOf = (patches: number[]): number =>
    trianglesIn(movedSurface, patches) / surface.sourceTriangles.length;
  const needsNewMaps = shareOf(changed) > MOST_REDONE || texelCount(mesh) !== before.maps.texels ||
    !constantColor(mesh) !== !before.maps.color;
  const needsNewLevels = shareOf(moved) > MOST_REDONE;
  const isWornOut = shareOf(all.filter((patch) => hasMoved[patch])) > MOST_WEAR;
  const findings = { changed, hasMoved, needsNewLevels, needsNewMaps, isWornOut };
  return { ...movedSurface, before, mesh, bounds, looks, ...findings };
}

/** How many triangles some patches' pieces have between them. */
export function trianglesIn({ surface }: MovedSurface, patches: number[]): number {
  return patches.reduce((sum, patch) => sum + pieceTriangles(surface, patch), 0);
}

/** Refitted vertices lie off the source, so the grid must reach a good way past it. */
function suits({ center, step }: Grid, mesh: Mesh, bounds: Bounds): boolean {
  const ratio = step / gridFor(mesh, bounds).step;
  const reach = [bounds.min, bounds.max].flatMap((end) =>
    end.map((x, axis) => Math.abs(x - center[axis]) / step)
  );
  return ratio <= GRID_SLACK && ratio >= 1 / GRID_SLACK && Math.max(...reach) <= 0.75 * GRID_REACH;
}
