import { vec3n } from "wgpu-matrix";
import { areaVector } from "../../bundle/vector.ts";
import { type Mesh, WIDTHS } from "../mesh.ts";

const NAMES = ["normals", "tangents", "uvs", "secondUvs", "colors"] as const;

/** What varies over a triangle. */
export type Attributes = Pick<Mesh, typeof NAMES[number]>;

/** A mesh's attributes at some `points`, each of which lies on one of its `triangles`. */
export function attributesAt(mesh: Mesh, points: Float32Array, triangles: Uint32Array): Attributes {
  const weights = weightsAt(mesh, points, triangles);
  const blend = (values: Float32Array, width: number): Float32Array => {
    const blended = new Float32Array(width * triangles.length);
    for (let i = 0; i < triangles.length; i++) {
      for (let corner = 0; corner < 3; corner++) {
        const from = width * mesh.indices[3 * triangles[i] + corner];
        const weight = weights[3 * i + corner];
        for (let k = 0; k < width; k++) blended[width * i + k] += weight * values[from + k];
      }
    }
    return blended;
  };
  const entries = NAMES.flatMap((name) =>
    mesh[name] ? [[name, blend(mesh[name], WIDTHS[name])]] : []
  );
  return Object.fromEntries(entries);
}

/** Each corner's weight is the area that faces it. Unsigned, so that rounding cannot extrapolate. */
function weightsAt(mesh: Mesh, points: Float32Array, triangles: Uint32Array): Float64Array {
  const weights = new Float64Array(points.length), normal = new Float64Array(3);
  const star = new Float32Array(12), sectors = Uint32Array.of(3, 1, 2, 3, 2, 0, 3, 0, 1);
  for (let i = 0; i < triangles.length; i++) {
    for (let k = 0; k < 9; k++) {
      star[k] = mesh.positions[3 * mesh.indices[3 * triangles[i] + (k / 3 | 0)] + k % 3];
    }
    for (let k = 0; k < 3; k++) star[9 + k] = points[3 * i + k];
    let total = 0;
    for (let corner = 0; corner < 3; corner++) {
      areaVector(star, sectors, 3 * corner, normal);
      total += weights[3 * i + corner] = Math.sqrt(
        normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2,
      );
    }
    for (let k = 3 * i; k < 3 * i + 3; k++) weights[k] = total > 0 ? weights[k] / total : 1 / 3;
  }
  return weights;
}

/** Blended tangents, made square to new normals again. */
export function uprightTangents(tangents: Float32Array, normals: Float32Array): Float32Array {
  const upright = new Float32Array(tangents.length);
  for (let v = 0; v < tangents.length / 4; v++) {
    const normal = normals.subarray(3 * v), tangent = tangents.subarray(4 * v);
    const square = vec3n.addScaled(tangent, normal, -vec3n.dot(tangent, normal));
    upright.set([...vec3n.normalize(square), Math.sign(tangent[3])], 4 * v);
  }
  return upright;
}
