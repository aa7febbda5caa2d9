import { cannotRead } from "../../bundle/input_error.ts";
import { diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type Material, type Mesh, type PendingMesh, type Shape, texturesOf } from "../mesh.ts";
import { gather, lookUp } from "./gather.ts";
import { checkLimit, MAX_COORDINATE } from "./limits.ts";
import { withoutMaps } from "./material.ts";
import { withSmoothNormals } from "./normals.ts";
import { type Attribute, describeLackOfFaces, type PolygonMesh } from "./polygon_mesh.ts";
import type { SourceIo } from "./source.ts";
import { triangulate, type Triangulation } from "./triangulate.ts";
import { firstAtPosition } from "./weld.ts";

/** In box diagonals. This far out, single precision resolves about 1/100,000 of the model. */
const FAR_FROM_ORIGIN = 100;

/** An attribute with a row for every corner of the triangulated mesh. */
interface Column {
  values: Float32Array;
  width: number;
  rows: Uint32Array;
}

/** Triangulates. Completing it merges equal corners, drops unused vertices and supplies normals. */
export function assembleMesh(polygons: PolygonMesh, path: string, io: SourceIo): PendingMesh {
  checkLimit(path, countTriangles(polygons), "triangles");
  checkPositions(polygons, path);
  const triangles = triangulate(polygons);
  if (triangles.faces.length === 0) {
    throw cannotRead(path, describeLackOfFaces(polygons.positions.length / 3));
  }

  const points = lookUp(polygons.corners, triangles.corners);
  const origin = chooseOrigin(polygons.positions, points, path);
  const shape = { origin, positions: measuredFrom(origin, polygons.positions), indices: points };
  let mesh: Promise<Mesh> | undefined;
  return {
    shape,
    complete: () => mesh ??= dress(origin, shape, triangles, polygons, { path, io }),
  };
}

/** Gives the polygons' attributes and materials to the `shape` that was cut from them. */
async function dress(
  origin: Vec3,
  { positions, indices: points }: Shape,
  { corners, faces }: Triangulation,
  polygons: PolygonMesh,
  { path, io }: { path: string; io: SourceIo },
): Promise<Mesh> {
  const materials = await polygons.loadMaterials();
  checkLimit(path, materials.length, "materials");
  const toColumn = (attribute: Attribute | undefined, blank: number[]) =>
    attribute && columnOf(attribute, blank, corners, points);
  const columns = [
    toColumn(polygons.normals, [0, 0, 0]),
    toColumn(polygons.uvs, [0, 0]),
    toColumn(polygons.uvs && polygons.secondUvs, [0, 0]),
    toColumn(polygons.colors, [1, 1, 1]),
    toColumn(polygons.tangents, [0, 0, 0, 0]),
  ];
  const { indices, vertexCorners } = mergeCorners(positions, points, columns.filter((c) => !!c));
  const [normals, uvs, secondUvs, colors, tangents] = columns.map((column) =>
    column && gather(column.values, column.width, lookUp(column.rows, vertexCorners))
  );
  if ([uvs, secondUvs].filter((set) => set && repair(set, 0)).length > 0) {
    io.warn(`${path} has uvs that are not numbers. They are read as 0.`);
  }
  if (colors && repair(colors, 1)) {
    io.warn(`${path} has vertex colours that are not numbers. They are read as 1.`);
  }
  if (tangents) repair(tangents, 0);

  const { faceMaterials, smoothingGroups } = polygons;
  const mesh = {
    origin,
    positions: gather(positions, 3, lookUp(points, vertexCorners)),
    uvs,
    secondUvs,
    colors,
    tangents,
    indices,
    materials: uvs ? materials : untextured(materials, path, io),
    triangleMaterials: faceMaterials && materials.length > 1
      ? new Uint16Array(lookUp(faceMaterials, faces))
      : undefined,
  };
  return normals && normalize(normals)
    ? { ...mesh, normals }
    : withSmoothNormals({ ...mesh, normals }, smoothingGroups && lookUp(smoothingGroups, faces));
}

function countTriangles({ corners, faceSizes }: PolygonMesh): number {
  return faceSizes?.reduce((sum, size) => sum + Math.max(size - 2, 0), 0) ?? corners.length / 3;
}

function checkPositions({ positions, corners }: PolygonMesh, path: string): void {
  for (let corner = 0; corner < corners.length; corner++) {
    for (let k = 0; k < 3; k++) {
      const value = positions[3 * corners[corner] + k];
      if (Math.abs(value) <= MAX_COORDINATE) continue;
      const fault = `vertex ${corners[corner] + 1} has ${value} as its ${"xyz"[k]}`;
      const limit = `, and the limit is ${MAX_COORDINATE.toExponential()}`;
      throw cannotRead(path, Number.isFinite(value) ? fault + limit : fault);
    }
  }
}

/** Near the centre of a model that is far out, and zero for any other. */
function chooseOrigin(positions: Float64Array, points: Uint32Array, path: string): Vec3 {
  // Single precision is enough for the box once it is measured from one of its own vertices.
  const anchor = [0, 1, 2].map((k) => positions[3 * points[0] + k]) as Vec3;
  const { min, max } = boundsOf(measuredFrom(anchor, positions), points);
  const diagonal = diagonalOf({ min, max });
  if (diagonal === 0) throw cannotRead(path, "all its vertices lie at one point");
  const centre = anchor.map((value, k) => value + (min[k] + max[k]) / 2) as Vec3;
  if (Math.hypot(...centre) <= FAR_FROM_ORIGIN * diagonal) return [0, 0, 0];
  // A round number seldom follows an edit, which would then seem to have moved every vertex.
  const step = 2 ** Math.floor(Math.log2(diagonal / 4));
  return centre.map((value) => step * Math.round(value / step) || 0) as Vec3;
}

function measuredFrom(origin: Vec3, positions: Float64Array): Float32Array {
  const relative = new Float32Array(positions.length);
  for (let i = 0; i < positions.length; i++) relative[i] = positions[i] - origin[i % 3];
  return relative;
}

/** Corners without a row of their own get `blank`. */
function columnOf(
  { values, corners: rowOfCorner }: Attribute,
  blank: number[],
  corners: Uint32Array,
  points: Uint32Array,
): Column {
  const width = blank.length;
  if (!rowOfCorner) return { values, width, rows: points };
  const extended = new Float32Array(values.length + width);
  extended.set(values);
  extended.set(blank, values.length);
  const rows = corners.map((i) => rowOfCorner[i] < 0 ? values.length / width : rowOfCorner[i]);
  return { values: extended, width, rows };
}

/** Makes one vertex of the corners that agree in everything, numbered in order of first use. */
function mergeCorners(positions: Float32Array, points: Uint32Array, columns: Column[]) {
  const first = firstAtPosition(positions);
  const latestAtPoint = new Int32Array(first.length).fill(-1);
  const earlier = new Int32Array(points.length);
  const vertexCorners = new Uint32Array(points.length);
  let count = 0;
  const indices = points.map((point, corner) => {
    let vertex = latestAtPoint[first[point]];
    while (vertex >= 0 && !agree(columns, corner, vertexCorners[vertex])) vertex = earlier[vertex];
    if (vertex >= 0) return vertex;
    vertexCorners[count] = corner;
    earlier[count] = latestAtPoint[first[point]];
    return latestAtPoint[first[point]] = count++;
  });
  return { indices, vertexCorners: vertexCorners.subarray(0, count) };
}

function agree(columns: Column[], a: number, b: number): boolean {
  for (const { values, width, rows } of columns) {
    if (rows[a] === rows[b]) continue;
    for (let k = 0; k < width; k++) {
      if (values[rows[a] * width + k] !== values[rows[b] * width + k]) return false;
    }
  }
  return true;
}

/** Replaces what is not finite, and says whether there was any. */
function repair(values: Float32Array, replacement: number): boolean {
  let repaired = false;
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    values[i] = replacement;
    repaired = true;
  }
  return repaired;
}

/** Scales normals to unit length, zeroes those with no direction, and says whether all had one. */
function normalize(normals: Float32Array): boolean {
  let complete = true;
  for (let i = 0; i < normals.length; i += 3) {
    const length = Math.sqrt(normals[i] ** 2 + normals[i + 1] ** 2 + normals[i + 2] ** 2);
    const usable = length > 0 && length < Infinity;
    for (let k = i; k < i + 3; k++) normals[k] = usable ? normals[k] / length : 0;
    complete &&= usable;
  }
  return complete;
}

function untextured(materials: Material[], path: string, io: SourceIo): Material[] {
  if (materials.some((material) => texturesOf(material).length > 0)) {
    io.warn(`${path} has textures but no uvs. It is read without the textures.`);
  }
  return materials.map((material) => withoutMaps(material));
}
