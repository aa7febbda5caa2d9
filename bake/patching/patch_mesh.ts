/**
 * Any mesh to a PatchedSurface. The kernel makes it a manifold, decimates it to a base mesh, lays
 * the source on that base by undoing the collapses, and cuts it along the patches' sides.
 */
import { InputError } from "../../bundle/input_error.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { Shape } from "../mesh.ts";
import { EFFORT, type PatchEffort } from "../options.ts";
import { boundsOf } from "../bounds.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { welded } from "../sources/weld.ts";
import { copyShared, share } from "../workers/share.ts";
import { isDegenerate } from "./mend/borders.ts";
import { mend, type Mended, unmended } from "./mend/mend.ts";
import { patchCount, type PatchedSurface, pieceOf, pieceTriangles } from "./patched_surface.ts";
import { shellPatches } from "./thin_shells.ts";

/** What makes patches worth having. */
export interface Gain {
  /** The fewest of the source's triangles for each patch. */
  perPatch: number;
  /** The most triangles that cutting makes of each. */
  cutting: number;
}

/** How coarse a base mesh to make. */
export interface PatchOptions {
  /** How many patches to aim for. Topology may need more, and a smaller mesh stays as it is. */
  patches: number;
  /**
   * Keeps more patches rather than stray far from the source. Each step gives way a little more: it
   * decimates towards `patches` times its own `growth`, while within its `error`, which is a share
   * of the diagonal. Default: one step, with no limit.
   */
  steps?: { growth: number; error: number }[];
  /** Keeps the mesh as it is unless patches gain this much. Default: never. */
  leastGain?: Gain;
  /**
   * Whether to disturb the map a little, so that the pieces are cheap to store and hard edges run
   * along sides. Default false.
   */
  snaps?: boolean;
  /** Whether faces must show the sides that they do, even against their neighbours. Default false. */
  keepsWinding?: boolean;
  /** Default: as at standard quality. */
  effort?: PatchEffort;
}

/** Where the pieces' vertices lie on the mesh, so that they can follow it when it moves. */
interface Anchoring {
  /** For each, the two that it lies between. Of the mesh's vertices at one point, the first counts. */
  anchors: Uint32Array;
  /** And how far it is from the first to the second. */
  fractions: Float32Array;
  /** An anchor past the mesh's vertices is the middle of an edge. These are such edges' ends. */
  middles: Uint32Array;
}

/** A surface, and what was learnt about its mesh on the way. */
export interface Patching extends PatchedSurface, Anchoring {
  /** The mesh's triangles, less those with two corners at one point. */
  sourceTriangleCount: number;
  /** For each patch, how far snapping may disturb its map: the rougher its piece, the farther. */
  leeways: Float64Array;
  /** Whether the mesh has clean hard edges, which the sides then follow. */
  isMachined: boolean;
  /** Whether the mesh is open or inside out. */
  showsBackFaces: boolean;
  /** Whether it would be, but that its open sheets lie back to back in pairs. */
  hasShells?: boolean;
  /** Whether some faces were wound against their neighbours. */
  hadMixedWinding: boolean;
  /** For each of the mesh's triangles, whether its back can be seen for one of those reasons. */
  exposed: Uint8Array;
  /** Whether such faces were left as they were, and not turned over. */
  keptWinding: boolean;
  /** For each patch, how far closing the mesh's seams has moved its piece off the source. */
  shifts: Float32Array;
  /** The vertices on those seams. */
  seamVertices: Uint32Array;
}

type Exports = Record<keyof PatchedSurface | keyof Anchoring, () => Pointer> & {
  connect(positions: Pointer, indices: Pointer, keepsWinding: boolean): void;
  pin(all: boolean, pinned: Pointer, followsCreases: boolean): void;
  decimate(targetFaces: number, errorLimit: number, mayGuess: boolean): number;
  embed(growth: number, relaxations: number): number;
  cut(snaps: boolean): number;
  leeways(): Pointer;
  exposed(): Pointer;
  isMachined(): number;
  showsBackFaces(): number;
  hadMixedWinding(): number;
};

/** A kernel that has decimated some faces to a base mesh of `count`. */
interface Base {
  kernel: Kernel<Exports>;
  faces: Mended;
  count: number;
}

const KERNEL_URL = new URL("./patching.wasm", import.meta.url);
const NONE = -1;
/** How many times a vertex that found no room is made a corner before the base is made finer. */
const PINS_PER_SIZE = 4;
/** Rails are given up if they need this many times the patches: each costs time in every frame. */
const MOST_RAIL_COST = 1.5;
/** This many triangles are worth levels, whatever specks lie round them. */
const DENSE_BODY = 4000;

/** Splits a mesh into patches, in shared memory. They depend on nothing but the arguments. */
export async function patchMesh(
  mesh: Shape,
  options: PatchOptions,
  onProgress?: (fraction: number) => void,
): Promise<Patching> {
  // A power of two, so that scaling there and back is exact.
  const bounds = boundsOf(mesh.positions, mesh.indices);
  const reach = Math.max(...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs), 1e-30);
  const unit = 2 ** Math.ceil(Math.log2(reach));
  const diagonal = diagonalOf(bounds) / unit;
  const { steps = [{ growth: 1, error: Infinity }], effort = EFFORT.standard.patching } = options;
  const { keepsWinding = false, snaps = false } = options, shape = welded(mesh);
  const sourceTriangleCount = countProper(shape.indices);
  if (sourceTriangleCount === 0) throw new InputError("none of its triangles has an area");

  const pinned: number[] = [];
  let mended: Mended | undefined, followsCreases = snaps;
  const decimated = async (patches: number, hasRails: boolean): Promise<Base> => {
    const kernel = await Kernel.load<Exports>(KERNEL_URL);
    const { exports } = kernel, isKept = patches >= sourceTriangleCount;
    // Triangles that are drawn as they are open no seam any wider.
    const faces = isKept ? unmended(shape) : mended ??= mend(shape, diagonal * unit);
    const positions = kernel.put(shape.positions);
    scaleInPlace(kernel.view(Float32Array, positions), 1 / unit);
    exports.connect(positions, kernel.put(faces.indices), keepsWinding);
    exports.pin(isKept, kernel.put(new Int32Array(isKept ? [] : pinned)), hasRails);
    const counts = steps.map(({ growth, error }) =>
      exports.decimate(patches * growth, error * diagonal, effort.guessesCosts)
    );
    return { kernel, faces, count: counts.at(-1)! };
  };

  // This always ends: with as many patches as faces, there is nothing to place.
  for (let patches = options.patches;;) {
    onProgress?.(0.05);
    let base = await decimated(patches, followsCreases);
    const isOverAim = base.count > MOST_RAIL_COST * patches * steps.at(-1)!.growth;
    if (isOverAim && base.kernel.exports.isMachined() && pinned.length === 0) {
      const free = await decimated(patches, false);
      followsCreases = base.count <= MOST_RAIL_COST * free.count;
      if (!followsCreases) base = free;
    }
    const { kernel, faces } = base, { exports } = kernel, isKept = patches >= sourceTriangleCount;
    onProgress?.(0.5);
    let stuck = exports.embed(effort.growth, effort.relaxations);
    onProgress?.(0.9);
    if (stuck === NONE) stuck = exports.cut(snaps);
    if (stuck !== NONE) {
      if (pinned.push(stuck) % PINS_PER_SIZE > 0) continue;
      if (exports.isMachined()) {
        // Rails leave less room, so they go before the base grows. Vertices are numbered anew.
        followsCreases = false;
        pinned.length = 0;
      } else patches *= 2;
      continue;
    }
    const findings = { sourceTriangleCount, keptWinding: keepsWinding };
    const surface = { ...takeSurface(kernel, unit, faces), ...findings };
    if (isKept) return surface;
    if (!options.leastGain || gains(surface, options.leastGain)) return withShellsClosed(surface);
    patches = sourceTriangleCount;
  }
}

/** Counts thin shells as closed. */
function withShellsClosed(surface: Patching): Patching {
  const patches = surface.showsBackFaces && !surface.hadMixedWinding ? shellPatches(surface) : [];
  if (patches.length === 0) return surface;
  const exposed = copyShared(surface.exposed);
  for (const patch of patches) {
    for (const triangle of pieceOf(surface, patch).sourceTriangles) exposed[triangle] = 0;
  }
  return { ...surface, exposed, showsBackFaces: exposed.includes(1), hasShells: true };
}

function countProper(indices: Uint32Array): number {
  let count = 0;
  for (let first = 0; first < indices.length; first += 3) {
    if (!isDegenerate(indices, first)) count++;
  }
  return count;
}

/**
 * Not if the base is nearly as large as the source, nor if cutting made the source much larger.
 * Patches of one triangle are the same either way, so specks do not count against a dense body.
 */
function gains(surface: Patching, { perPatch, cutting }: Gain): boolean {
  const patches = patchCount(surface);
  let lone = 0;
  for (let patch = 0; patch < patches; patch++) if (pieceTriangles(surface, patch) === 1) lone++;
  if (surface.sourceTriangleCount - lone < DENSE_BODY) lone = 0;
  const source = surface.sourceTriangleCount - lone;
  return perPatch * (patches - lone) <= source &&
    surface.indices.length / 3 - lone <= cutting * source;
}

function takeSurface(
  kernel: Kernel<Exports>,
  unit: number,
  { cutFrom, shifts, seamVertices }: Mended,
): Omit<Patching, "sourceTriangleCount" | "keptWinding"> {
  const { exports } = kernel;
  // First, as it allocates.
  const middles = kernel.take(Uint32Array, exports.middles());
  const positions = scaleInPlace(kernel.view(Float32Array, exports.positions()), unit);
  const firstTriangle = kernel.view(Uint32Array, exports.firstTriangle());
  const sourceTriangles = kernel.view(Uint32Array, exports.sourceTriangles())
    .map((triangle) => triangle < shifts.length ? triangle : cutFrom[triangle - shifts.length]);
  const shiftOf = (patch: number): number =>
    sourceTriangles.subarray(firstTriangle[patch], firstTriangle[patch + 1])
      .reduce((most, triangle) => Math.max(most, shifts[triangle]), 0);
  // Sharing copies, so these views need not outlive the kernel.
  return share({
    corners: kernel.view(Uint32Array, exports.corners()),
    twins: kernel.view(Int32Array, exports.twins()),
    sideSegments: kernel.view(Uint32Array, exports.sideSegments()),
    firstVertex: kernel.view(Uint32Array, exports.firstVertex()),
    firstTriangle,
    uvs: kernel.view(Float64Array, exports.uvs()).subarray(0, positions.length / 3 * 2),
    positions,
    indices: kernel.view(Uint32Array, exports.indices()),
    sourceTriangles,
    anchors: kernel.view(Uint32Array, exports.anchors()),
    fractions: kernel.view(Float32Array, exports.fractions()),
    middles,
    leeways: kernel.view(Float64Array, exports.leeways()).map((leeway) => leeway * unit),
    shifts: new Float32Array(firstTriangle.length - 1).map((_, patch) => shiftOf(patch)),
    seamVertices,
    exposed: kernel.view(Uint8Array, exports.exposed()).subarray(0, shifts.length),
    isMachined: exports.isMachined() !== 0,
    showsBackFaces: exports.showsBackFaces() !== 0,
    hadMixedWinding: exports.hadMixedWinding() !== 0,
  });
}

function scaleInPlace(values: Float32Array, factor: number): Float32Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}
