import { type Accessor, MathUtils, Primitive } from "@gltf-transform/core";
import { mat4d } from "wgpu-matrix";
import type { UvMapping } from "./materials.ts";
import type { Placement } from "./placements.ts";

/** A primitive's triangles in world space. */
export interface Part {
  positions: Float64Array;
  indices: Int32Array;
  normals?: Float64Array;
  uvs?: Float64Array;
  colors?: Float64Array;
}

const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode;

/** Whether a primitive is a surface, as opposed to points or lines. */
export function hasTriangles(primitive: Primitive): boolean {
  return primitive.getAttribute("POSITION") !== null &&
    [TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN].includes(primitive.getMode());
}

/** Says what is wrong with a primitive's numbers, in words that go on from "mesh 2". */
export function findFault(primitive: Primitive): string | undefined {
  const positions = primitive.getAttribute("POSITION")!;
  const count = positions.getCount();
  for (const semantic of primitive.listSemantics()) {
    const own = primitive.getAttribute(semantic)!.getCount();
    if (own < count) return `has ${count} positions, but only ${own} of ${semantic}`;
  }
  const index = primitive.getIndices()?.getArray()?.find((i: number) => !(i >= 0 && i < count));
  if (index !== undefined) return `uses vertex ${index}, but has ${count}, counted from 0`;
  const bad = positions.getArray()!.findIndex((value: number) => !Number.isFinite(value));
  if (bad >= 0) return `has ${positions.getArray()![bad]} in vertex ${Math.floor(bad / 3)}`;
}

/** Morphs, skins and transforms a primitive, and bakes `mapping` into its uvs. */
export function placePrimitive(
  primitive: Primitive,
  placement: Placement,
  mapping: UvMapping,
): Part {
  const count = primitive.getAttribute("POSITION")!.getCount();
  const read = (semantic: string, width: number) => {
    const accessor = primitive.getAttribute(semantic);
    if (!accessor) return;
    const values = readRows(accessor, count, width);
    primitive.listTargets().forEach((target, i) => {
      const offsets = target.getAttribute(semantic), weight = placement.morphWeights[i];
      if (!offsets || !weight) return;
      readRows(offsets, count, width).forEach((offset, k) => values[k] += weight * offset);
    });
    return values;
  };

  const positions = read("POSITION", 3)!, normals = read("NORMAL", 3);
  const { joints } = placement;
  const jointIndices = read("JOINTS_0", 4), weights = read("WEIGHTS_0", 4);
  const matrixOf = joints && jointIndices && weights
    ? (vertex: number) => blendJoints(joints, jointIndices, weights, vertex)
    : () => placement.matrix;
  transformVertices(positions, normals, matrixOf);

  const indices = listTriangles(primitive, count);
  if (mat4d.determinant(matrixOf(0)) < 0) {
    for (let i = 0; i < indices.length; i += 3) {
      [indices[i + 1], indices[i + 2]] = [indices[i + 2], indices[i + 1]];
    }
  }
  const uvs = read(`TEXCOORD_${mapping.set}`, 2);
  if (uvs) transformUvs(uvs, mapping.matrix);
  return { positions, indices, normals, uvs, colors: read("COLOR_0", 3) };
}

/** The first `width` components of each element, with normalized integers decoded. */
function readRows(accessor: Accessor, count: number, width: number): Float64Array {
  const stored = accessor.getArray()!, stride = accessor.getElementSize();
  const unit = accessor.getNormalized()
    ? MathUtils.decodeNormalizedInt(1, accessor.getComponentType())
    : undefined;
  const rows = new Float64Array(count * width);
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < width; k++) {
      const value = stored[row * stride + k];
      rows[row * width + k] = unit ? Math.max(value * unit, -1) : value;
    }
  }
  return rows;
}

function blendJoints(
  joints: Float64Array[],
  indices: Float64Array,
  weights: Float64Array,
  vertex: number,
) {
  const blend = new Float64Array(16);
  for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
    joints[indices[i]]?.forEach((value, k) => blend[k] += weights[i] * value);
  }
  // The last entry is the sum of the weights, which quantization leaves a little off 1.
  return blend[15] > 0 ? blend.map((value) => value / blend[15]) : mat4d.identity();
}

function transformVertices(
  positions: Float64Array,
  normals: Float64Array | undefined,
  matrixOf: (vertex: number) => Float64Array,
): void {
  const inverseTranspose = mat4d.create();
  let previous: Float64Array | undefined;
  for (let i = 0; i < positions.length; i += 3) {
    const matrix = matrixOf(i / 3);
    transformRow(positions, i, matrix, 1);
    if (!normals) continue;
    if (matrix !== previous) mat4d.transpose(mat4d.inverse(matrix), inverseTranspose);
    previous = matrix;
    transformRow(normals, i, inverseTranspose, 0);
  }
}

function transformRow(rows: Float64Array, at: number, m: Float64Array, w: number): void {
  const x = rows[at], y = rows[at + 1], z = rows[at + 2];
  for (let k = 0; k < 3; k++) rows[at + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k] * w;
}

function transformUvs(uvs: Float64Array, m: number[]): void {
  for (let i = 0; i < uvs.length; i += 2) {
    const u = uvs[i], v = uvs[i + 1];
    uvs[i] = m[0] * u + m[1] * v + m[2];
    uvs[i + 1] = m[3] * u + m[4] * v + m[5];
  }
}

function listTriangles(primitive: Primitive, vertexCount: number): Int32Array {
  const stored = primitive.getIndices()?.getArray();
  const order = stored ? new Int32Array(stored) : new Int32Array(vertexCount).map((_, i) => i);
  if (primitive.getMode() === TRIANGLES) return order.subarray(0, order.length - order.length % 3);

  const isFan = primitive.getMode() === TRIANGLE_FAN;
  const triangles = new Int32Array(3 * Math.max(order.length - 2, 0));
  let length = 0;
  for (let i = 0; i + 2 < order.length; i++) {
    // Every other triangle of a strip is wound backwards.
    const odd = isFan ? 0 : i % 2;
    const a = order[isFan ? 0 : i], b = order[i + 1 + odd], c = order[i + 2 - odd];
    // Strips are joined by repeating a vertex.
    if (a === b || b === c || c === a) continue;
    triangles.set([a, b, c], length);
    length += 3;
  }
  return triangles.subarray(0, length);
}
