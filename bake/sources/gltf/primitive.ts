import { type Accessor, MathUtils, Primitive, type TypedArray } from "@gltf-transform/core";
import { mat4d } from "wgpu-matrix";
import { countTo } from "../gather.ts";
import { unpackStrips } from "../strips.ts";
import type { UvLayout } from "./maps.ts";
import type { Placement } from "./placements.ts";

/** A primitive's triangles in world space. */
export interface Part {
  positions: Float64Array;
  indices: Int32Array;
  normals?: Float64Array;
  uvs?: Float64Array;
  tangents?: Float64Array;
  secondUvs?: Float64Array;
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
  if (positions.getType() !== "VEC3") return `has positions of type ${positions.getType()}`;
  for (const semantic of primitive.listSemantics()) {
    const own = primitive.getAttribute(semantic)!.getCount();
    if (own < count) return `has ${count} positions, but only ${own} of ${semantic}`;
  }
  const xyz = positions.getArray()!, restart = restartIndexOf(primitive);
  for (const vertex of vertexOrder(primitive)) {
    if (vertex === restart) continue;
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < count)) {
      return `uses vertex ${vertex}, but has ${count}, counted from 0`;
    }
    for (let i = 3 * vertex; i < 3 * vertex + 3; i++) {
      if (!Number.isFinite(xyz[i])) return `has ${xyz[i]} in vertex ${vertex}`;
    }
  }
}

/** Morphs, skins and transforms a primitive, and gives it the uvs that `layout` names. */
export function placePrimitive(primitive: Primitive, placement: Placement, layout: UvLayout): Part {
  const { indices, vertices } = listTriangles(primitive);
  const read = (semantic: string, width: number) => {
    const accessor = primitive.getAttribute(semantic);
    if (!accessor) return;
    const values = readRows(accessor, vertices, width);
    primitive.listTargets().forEach((target, i) => {
      const offsets = target.getAttribute(semantic), weight = placement.morphWeights[i];
      if (!offsets || !weight) return;
      readRows(offsets, vertices, width).forEach((offset, k) => values[k] += weight * offset);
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

  const isMirrored = mat4d.determinant(matrixOf(0)) < 0;
  // They only serve a normal map, and mean nothing without the normals that they were made for.
  const hasFrames = normals && primitive.getMaterial()?.getNormalTexture() &&
    primitive.getAttribute("TANGENT")?.getType() === "VEC4";
  const tangents = hasFrames
    ? readRows(primitive.getAttribute("TANGENT")!, vertices, 4)
    : undefined;
  for (let i = 0; tangents && i < tangents.length; i += 4) {
    transformRow(tangents, i, matrixOf(i / 4), 0);
    const length = Math.hypot(tangents[i], tangents[i + 1], tangents[i + 2]);
    for (let k = i; k < i + 3; k++) tangents[k] /= length;
    tangents[i + 3] = length > 0 ? Math.sign(tangents[i + 3]) * (isMirrored ? -1 : 1) : 0;
  }

  if (isMirrored) {
    for (let i = 0; i < indices.length; i += 3) {
      [indices[i + 1], indices[i + 2]] = [indices[i + 2], indices[i + 1]];
    }
  }
  // A material may be shared with a mesh that has more sets.
  const readUvs = (set: number) => read(`TEXCOORD_${set}`, 2) ?? read("TEXCOORD_0", 2);
  const uvs = readUvs(layout.main.set);
  if (uvs) transformUvs(uvs, layout.main.matrix);
  const secondUvs = layout.secondSet === undefined ? undefined : readUvs(layout.secondSet);
  return { positions, indices, normals, tangents, uvs, secondUvs, colors: read("COLOR_0", 3) };
}

/** The first `width` components of some elements, with normalized integers decoded. */
function readRows(accessor: Accessor, elements: Int32Array, width: number): Float64Array {
  const stored = accessor.getArray()!, stride = accessor.getElementSize();
  const unit = accessor.getNormalized()
    ? MathUtils.decodeNormalizedInt(1, accessor.getComponentType())
    : undefined;
  const rows = new Float64Array(elements.length * width);
  for (let row = 0; row < elements.length; row++) {
    for (let k = 0; k < width; k++) {
      const value = stored[elements[row] * stride + k];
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

/** The triangles, as `indices` into a list of the primitive's `vertices`. */
function listTriangles(primitive: Primitive): { indices: Int32Array; vertices: Int32Array } {
  const order = vertexOrder(primitive), mode = primitive.getMode();
  const corners = mode === TRIANGLES
    ? new Int32Array(order.subarray(0, order.length - order.length % 3))
    : unpackStrips(order, restartIndexOf(primitive), mode === TRIANGLE_FAN ? "fan" : "strip");
  const count = primitive.getAttribute("POSITION")!.getCount();
  // Hundreds of primitives may share one array of vertices, so each takes only what it uses.
  return corners.length < count
    ? { indices: countTo(corners.length), vertices: corners }
    : { indices: corners, vertices: countTo(count) };
}

function vertexOrder(primitive: Primitive): TypedArray | Int32Array {
  return primitive.getIndices()?.getArray() ??
    countTo(primitive.getAttribute("POSITION")!.getCount());
}

/** The index that ends one strip or fan and starts the next, as in KHR_mesh_primitive_restart. */
function restartIndexOf(primitive: Primitive): number | undefined {
  const indices = primitive.getIndices();
  if (indices && primitive.getMode() !== TRIANGLES) return 256 ** indices.getComponentSize() - 1;
}
