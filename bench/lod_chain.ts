/** The peer's levels of detail: a meshoptimizer chain that halves the triangles at each step. */
import { deflateSync } from "fflate";
import { MeshoptEncoder, MeshoptSimplifier } from "meshoptimizer";
import { Surface, type Triangles } from "./hausdorff.ts";

/** One whole mesh of the chain, ordered for the vertex cache. */
export interface Level extends Triangles {
  /** The measured Hausdorff distance to the source, in the model's units. */
  error: number;
}

const FEWEST_TRIANGLES = 12;
/** A step that keeps more than this share of the triangles has stalled on the topology. */
const STALLED = 0.9;
const POSITION_STEPS = 2 ** 14 - 1;
const UNUSED = 0xffffffff;

await Promise.all([MeshoptSimplifier.ready, MeshoptEncoder.ready]);

/** Vertices are welded by position, so that no seam holds the peer back. */
export function weldedForPeer({ positions, indices }: Triangles): Triangles {
  const welded = MeshoptSimplifier.generatePositionRemap(positions, 3);
  return ordered(positions, indices.map((vertex) => welded[vertex]));
}

/** The chain, finest first. */
export function buildChain(mesh: Triangles): Level[] {
  const source = weldedForPeer(mesh);
  const surface = new Surface(source);
  const chain = [{ ...source, error: 0 }];
  while (chain.at(-1)!.indices.length / 3 >= 2 * FEWEST_TRIANGLES) {
    const last = chain.at(-1)!;
    const count = last.indices.length / 3;
    // Starting from the last level or from the source: neither always wins, so keep the better.
    const [best] = [...new Set([last, chain[0]])]
      .map((start) => simplified(start, Math.floor(count / 2)))
      .filter(({ indices }) => indices.length > 0 && indices.length / 3 <= STALLED * count)
      .map((level) => ({ ...level, error: surface.distanceTo(new Surface(level)) }))
      .sort((a, b) => a.error - b.error);
    if (!best) break;
    chain.push(best);
  }
  return chain;
}

/** The chain's size to download: 14-bit positions only, meshoptimizer's codecs, then deflate. */
export function encodedBytes(chain: Level[]): number {
  const [min, max] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
  for (const { positions } of chain) {
    positions.forEach((x, i) => {
      min[i % 3] = Math.min(min[i % 3], x);
      max[i % 3] = Math.max(max[i % 3], x);
    });
  }
  const step = Math.max(...max.map((x, axis) => x - min[axis])) / POSITION_STEPS;
  const streams = chain.flatMap((level) => {
    const { positions, indices } = ordered(level.positions, level.indices, "size");
    const vertexCount = positions.length / 3;
    const quantized = new Uint16Array(4 * vertexCount);
    positions.forEach((x, i) => {
      quantized[4 * Math.floor(i / 3) + i % 3] = Math.round((x - min[i % 3]) / step);
    });
    return [
      MeshoptEncoder.encodeVertexBuffer(new Uint8Array(quantized.buffer), vertexCount, 8),
      MeshoptEncoder.encodeIndexBuffer(new Uint8Array(indices.buffer), indices.length, 4),
    ];
  });
  return streams.reduce((sum, stream) => sum + deflateSync(stream, { level: 9 }).length, 0);
}

/** The peer's best simplifier, `simplifyWithUpdate`. */
export function simplified(source: Triangles, triangleCount: number): Triangles {
  const [positions, indices] = [source.positions.slice(), source.indices.slice()];
  const [noAttributes, noLocks, anyError] = [new Float32Array(), null, 1];
  const [length] = MeshoptSimplifier.simplifyWithUpdate(
    indices,
    positions,
    3,
    noAttributes,
    0,
    [],
    noLocks,
    3 * triangleCount,
    anyError,
  );
  return ordered(positions, indices.subarray(0, length));
}

/** A copy with only the vertices in use, ordered to draw fast or to compress well. */
function ordered(
  allPositions: Float32Array,
  unordered: Uint32Array,
  goal: "speed" | "size" = "speed",
): Triangles {
  const indices = unordered.slice();
  const [remap, vertexCount] = MeshoptEncoder.reorderMesh(indices, true, goal === "size");
  const positions = new Float32Array(3 * vertexCount);
  remap.forEach((to, from) => {
    if (to !== UNUSED) positions.set(allPositions.subarray(3 * from, 3 * from + 3), 3 * to);
  });
  return { positions, indices };
}
