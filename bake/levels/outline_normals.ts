/**
 * Vertex normals along patches' outlines, where one patch's triangles are only part of the answer.
 */
import { type Level, normalSums, outlineLength, sideVertex } from "../../bundle/level.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import type { Mesh } from "../mesh.ts";
import { cornerLook } from "../patching/creases.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";

/** Patches that meet at over 80° keep their edge: a box stays a box. */
const CREASE_COSINE = Math.cos(80 * Math.PI / 180);

/** One patch's part in a vertex's normal. */
type Share = Float32Array;

/** Fills in `outlineNormals`. */
export function setOutlineNormals(levels: Level[][], { twins, corners }: PatchedSurface): void {
  const sums = new Map<Level, Float32Array>();
  for (const level of levels.flat()) {
    sums.set(level, normalSums(level).slice(0, 3 * outlineLength(level)));
  }
  const shareOf = (level: Level, side: number, step: number): Share => {
    const at = 3 * sideVertex(level, side % 3, step);
    return sums.get(level)!.subarray(at, at + 3);
  };
  const levelsAt = (side: number): Level[] => levels[Math.floor(side / 3)];
  // From the finest level, so that a corner has one normal whichever levels meet there.
  const cornerShare = (side: number): Share => shareOf(levelsAt(side).at(-1)!, side, 0);
  const sidesFrom = Map.groupBy(corners.keys(), (side) => corners[side]);

  twins.forEach((twin, side) => {
    const corner = blend(cornerShare(side), sidesFrom.get(corners[side])!.map(cornerShare));
    for (const level of levelsAt(side)) {
      const across = twin < 0 ? undefined : levelsAt(twin).find((l) => l.factor === level.factor);
      const segments = level.sideSegments[side % 3];
      for (let step = 0; step < segments; step++) {
        const own = shareOf(level, side, step);
        const packed = step === 0
          ? corner
          : blend(own, across ? [own, shareOf(across, twin, segments - step)] : [own]);
        setNormal(level, side, step, packed);
      }
    }
  });
}

/** A patch that is one of the mesh's triangles takes that triangle's normals, hard edges and all. */
export function keepSourceNormals(levels: Level[][], mesh: Mesh, surface: PatchedSurface): void {
  for (const side of surface.corners.keys()) {
    const look = cornerLook(mesh, surface, side);
    if (look) {
      for (const level of levels[Math.floor(side / 3)]) setNormal(level, side, 0, look.normal);
    }
  }
}

function setNormal(level: Level, side: number, step: number, packed: number): void {
  const at = 2 * sideVertex(level, side % 3, step);
  level.outlineNormals[at] = packed;
  level.outlineNormals[at + 1] = packed >> 8;
}

function blend(own: Share, shares: Share[]): number {
  const dot = (a: Share, b: Share): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  let x = 0, y = 0, z = 0;
  for (const share of shares) {
    if (dot(own, share) < CREASE_COSINE * Math.sqrt(dot(own, own) * dot(share, share))) continue;
    x += share[0];
    y += share[1];
    z += share[2];
  }
  return packDirection(x, y, z);
}
