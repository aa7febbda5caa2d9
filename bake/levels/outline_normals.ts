/**
 * Vertex normals along patches' outlines, where one patch's triangles are only part of the answer.
 */
import { type Level, outlineSums, sideTAt, sideVertex } from "../../bundle/level.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import type { Mesh } from "../mesh.ts";
import { cornerLook } from "../patching/creases.ts";
import { pieceOf } from "../patching/patched_surface.ts";
import { sideNormalsOf } from "../patching/side_normals.ts";
import { starAt, withCornerNeighbors } from "../patching/stars.ts";
import { batchesOf } from "../runs.ts";
import { sharedArray } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { hasFactor, levelAt, levelsOf, type Workshop } from "./level_store.ts";

const SUM_NORMALS = defineTask(import.meta.url, sumNormals);
const BLEND_NORMALS = defineTask(import.meta.url, blendNormals);
const COPY_NORMALS = defineTask(import.meta.url, copyNormals);
const OUTLINE_VERTICES_PER_TASK = 20_000;
/** Patches that meet at over 80° keep their edge: a box stays a box. */
const CREASE_COSINE = Math.cos(80 * Math.PI / 180);
/** A packed normal's unit is under a degree. Each so many degrees of bend at a side allow one. */
const DEGREES_PER_STRIDE = 3;
const MOST_STRIDE = 5;

interface Task {
  workshop: Workshop;
  mesh: Mesh;
  /** For each vertex of every outline, xyz of its own patch's share in its normal. */
  shares: Float32Array;
  patches: number[];
}

/** Fills in the store's `outlineNormals`, for `patches` or for all. `mesh` should be in shared memory. */
export async function setOutlineNormals(
  workshop: Workshop,
  mesh: Mesh,
  pool: WorkerPool,
  patches: number[] = [...workshop.store.levelCounts.keys()],
): Promise<void> {
  const { firstLevel, firstOnOutline } = workshop.store;
  const shares = sharedArray(Float32Array, 3 * firstOnOutline.at(-1)!);
  const weightOf = (patch: number): number =>
    firstOnOutline[firstLevel[patch + 1]] - firstOnOutline[firstLevel[patch]];
  const runOver = (task: typeof SUM_NORMALS, members: number[]): Promise<void[]> =>
    Promise.all(
      batchesOf(members, OUTLINE_VERTICES_PER_TASK, weightOf)
        .map((patches) => pool.run(task, { workshop, mesh, shares, patches })),
    );
  if (workshop.surface.isMachined) return void await runOver(COPY_NORMALS, patches);
  await runOver(SUM_NORMALS, withCornerNeighbors(workshop.surface, patches));
  await runOver(BLEND_NORMALS, patches);
}

/**
 * A task for the pool. A machined part takes the source's own normals: its faces are too long and
 * thin to tell them, and they are smooth enough for a coarse level to sample.
 */
export function copyNormals({ workshop, mesh, patches }: Task): void {
  for (const patch of patches) {
    const normalAt = sideNormalsOf(mesh, pieceOf(workshop.surface, patch));
    for (const level of levelsOf(workshop, patch)) {
      level.sideSegments.forEach((segments, side) => {
        for (let step = 0; step < segments; step++) {
          const [x, y, z] = normalAt(side, sideTAt(level, side, step));
          storeNormal(level, sideVertex(level, side, step), packDirection(x, y, z));
        }
      });
    }
  }
}

/** A task for the pool. */
export function sumNormals({ workshop, shares, patches }: Task): void {
  const { firstLevel, firstOnOutline } = workshop.store;
  for (const patch of patches) {
    levelsOf(workshop, patch).forEach((level, index) => {
      shares.set(outlineSums(level), 3 * firstOnOutline[firstLevel[patch] + index]);
    });
  }
}

/** A task for the pool, once all the shares are known. */
export function blendNormals({ workshop, mesh, shares, patches }: Task): void {
  const { surface, store } = workshop;
  const lastOf = (side: number): number => store.levelCounts[Math.floor(side / 3)] - 1;
  /** Gives the place in `shares` of each step of one level's side. */
  const sharesAlong = (side: number, index: number): (step: number) => number => {
    const patch = Math.floor(side / 3), level = levelAt(workshop, patch, index);
    const first = store.firstOnOutline[store.firstLevel[patch] + index];
    return (step) => 3 * (first + sideVertex(level, side % 3, step));
  };
  // From the finest level, so that a corner has one normal whichever levels meet there.
  const cornerShare = (side: number): number => sharesAlong(side, lastOf(side))(0);
  // A patch that is one of the mesh's triangles takes that triangle's normals, hard edges and all.
  const cornerNormal = (side: number): number =>
    cornerLook(mesh, surface, side)?.normal ??
      blend(
        shares,
        cornerShare(side),
        starAt(side, surface.twins).corners.sort((a, b) => a - b).map(cornerShare),
      );
  /** The level across a side that has the same vertices along it, or -1. */
  const twinIndex = (side: number, twin: number, index: number): number =>
    index === lastOf(side) && store.endsInSource
      ? (twin < 0 ? -1 : lastOf(twin))
      : (hasFactor(store, Math.floor(twin / 3), index) ? index : -1);

  for (const patch of patches) {
    const levels = levelsOf(workshop, patch);
    for (let side = 3 * patch; side < 3 * patch + 3; side++) {
      const twin = surface.twins[side], corner = cornerNormal(side);
      levels.forEach((level, index) => {
        const own = sharesAlong(side, index), other = twinIndex(side, twin, index);
        const across = other < 0 ? undefined : sharesAlong(twin, other);
        const segments = level.sideSegments[side % 3];
        // Levels of different numbers lie in different pages, and both must then store the side.
        const stride = across && other !== index ? strideFor(shares, own, across, segments) : 1;
        for (let step = 0; step < segments; step++) {
          const both = across ? [own(step), across(segments - step)] : [own(step)];
          const packed = step === 0 ? corner : rounded(blend(shares, both[0], both), stride);
          storeNormal(level, sideVertex(level, side % 3, step), packed);
        }
      });
    }
  }
}

function storeNormal({ outlineNormals }: Level, vertex: number, packed: number): void {
  outlineNormals[2 * vertex] = packed;
  outlineNormals[2 * vertex + 1] = packed >> 8;
}

/** What a side's packed normals may be rounded to, and stay well between the two patches' own. */
function strideFor(
  shares: Float32Array,
  own: (step: number) => number,
  across: (step: number) => number,
  segments: number,
): number {
  // Whole numbers, so that the twin comes to the same sum from the other end.
  let sum = 0;
  for (let step = 1; step < segments; step++) {
    const a = own(step), b = across(segments - step);
    const cosine = dotOf(shares, a, b) / Math.sqrt(dotOf(shares, a, a) * dotOf(shares, b, b));
    sum += Math.round(Math.acos(cosine) * 180 / Math.PI) || 0;
  }
  return Math.max(1, Math.min(Math.floor(sum / segments / DEGREES_PER_STRIDE), MOST_STRIDE));
}

function rounded(packed: number, stride: number): number {
  const round = (byte: number): number =>
    stride * Math.min(Math.round(byte / stride), Math.floor(254 / stride));
  return stride === 1 ? packed : round(packed & 255) | round(packed >> 8) << 8;
}

function dotOf(shares: Float32Array, a: number, b: number): number {
  return shares[a] * shares[b] + shares[a + 1] * shares[b + 1] + shares[a + 2] * shares[b + 2];
}

/** The packed sum of the shares at `places` that make no crease with the one at `own`. */
function blend(shares: Float32Array, own: number, places: number[]): number {
  const dot = (a: number, b: number): number => dotOf(shares, a, b);
  let x = 0, y = 0, z = 0;
  for (const at of places) {
    if (dot(own, at) < CREASE_COSINE * Math.sqrt(dot(own, own) * dot(at, at))) continue;
    x += shares[at];
    y += shares[at + 1];
    z += shares[at + 2];
  }
  return packDirection(x, y, z);
}
