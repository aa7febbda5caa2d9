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
import { firstAtPosition } from "../sources/weld.ts";
import { share } from "../workers/share.ts";
import { patchCount, type PatchedSurface } from "./patched_surface.ts";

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
  /** Whether to keep the mesh as it is when patches would gain little over it. Default false. */
  keepUnlessGain?: boolean;
  /** Whether to disturb the map a little, so that the pieces are cheap to store. Default false. */
  snaps?: boolean;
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
  /** Whether the mesh is open or inside out. */
  showsBackFaces: boolean;
  /** Whether some faces were turned over to agree with their neighbours. */
  hadMixedWinding: boolean;
}

type Exports = Record<keyof PatchedSurface | keyof Anchoring, () => Pointer> & {
  connect(positions: Pointer, indices: Pointer): number;
  pin(all: boolean, pinned: Pointer): void;
  decimate(targetFaces: number, errorLimit: number, mayGuess: boolean): void;
  embed(growth: number, relaxations: number): number;
  cut(snaps: boolean): number;
  leeways(): Pointer;
  showsBackFaces(): number;
  hadMixedWinding(): number;
};

const KERNEL_URL = new URL("./patching.wasm", import.meta.url);
const NONE = -1;
/** How many times a vertex that found no room is made a corner before the base is made finer. */
const PINS_PER_SIZE = 4;
const LEAST_GAIN = 4;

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

  // This always ends: with as many patches as faces, there is nothing to place.
  const pinned: number[] = [];
  for (let patches = options.patches;;) {
    const kernel = await Kernel.load<Exports>(KERNEL_URL);
    const { exports } = kernel;
    const sourceTriangleCount = connect(kernel, mesh, unit);
    if (sourceTriangleCount === 0) throw new InputError("none of its triangles has an area");
    if (patches >= sourceTriangleCount) pinned.length = 0;
    onProgress?.(0.05);
    exports.pin(patches >= sourceTriangleCount, kernel.put(new Int32Array(pinned)));
    for (const { growth, error } of steps) {
      exports.decimate(patches * growth, error * diagonal, effort.guessesCosts);
    }
    onProgress?.(0.5);
    let stuck = exports.embed(effort.growth, effort.relaxations);
    onProgress?.(0.9);
    if (stuck === NONE) stuck = exports.cut(options.snaps ?? false);
    if (stuck !== NONE) {
      if (pinned.push(stuck) % PINS_PER_SIZE === 0) patches *= 2;
      continue;
    }
    const surface = { ...takeSurface(kernel, unit), sourceTriangleCount };
    if (!options.keepUnlessGain || patches >= sourceTriangleCount || gains(surface)) return surface;
    patches = sourceTriangleCount;
  }
}

/** Scales and welds the kernel's own copy of the mesh, so that a large one needs no other. */
function connect(kernel: Kernel<Exports>, mesh: Shape, unit: number): number {
  const positions = kernel.put(mesh.positions), indices = kernel.put(mesh.indices);
  const welded = firstAtPosition(scaleInPlace(kernel.view(Float32Array, positions), 1 / unit));
  const corners = kernel.view(Uint32Array, indices);
  for (let i = 0; i < corners.length; i++) corners[i] = welded[corners[i]];
  return kernel.exports.connect(positions, indices);
}

/** Not if the base is nearly as large as the source, nor if cutting made the source much larger. */
function gains(surface: Patching): boolean {
  const source = surface.sourceTriangleCount;
  return LEAST_GAIN * patchCount(surface) <= source &&
    surface.indices.length / 3 <= LEAST_GAIN * source;
}

function takeSurface(kernel: Kernel<Exports>, unit: number): Omit<Patching, "sourceTriangleCount"> {
  const { exports } = kernel;
  // First, as it allocates.
  const middles = kernel.take(Uint32Array, exports.middles());
  const positions = scaleInPlace(kernel.view(Float32Array, exports.positions()), unit);
  // Sharing copies, so these views need not outlive the kernel.
  return share({
    corners: kernel.view(Uint32Array, exports.corners()),
    twins: kernel.view(Int32Array, exports.twins()),
    sideSegments: kernel.view(Uint32Array, exports.sideSegments()),
    firstVertex: kernel.view(Uint32Array, exports.firstVertex()),
    firstTriangle: kernel.view(Uint32Array, exports.firstTriangle()),
    uvs: kernel.view(Float64Array, exports.uvs()).subarray(0, positions.length / 3 * 2),
    positions,
    indices: kernel.view(Uint32Array, exports.indices()),
    sourceTriangles: kernel.view(Uint32Array, exports.sourceTriangles()),
    anchors: kernel.view(Uint32Array, exports.anchors()),
    fractions: kernel.view(Float32Array, exports.fractions()),
    middles,
    leeways: kernel.view(Float64Array, exports.leeways()).map((leeway) => leeway * unit),
    showsBackFaces: exports.showsBackFaces() !== 0,
    hadMixedWinding: exports.hadMixedWinding() !== 0,
  });
}

function scaleInPlace(values: Float32Array, factor: number): Float32Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}
