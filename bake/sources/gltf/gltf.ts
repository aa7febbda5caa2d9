import type { Primitive, Root } from "@gltf-transform/core";
import { cannotRead, InputError, messageOf } from "../../../bundle/input_error.ts";
import type { Attribute, PolygonMesh } from "../polygon_mesh.ts";
import type { SourceIo } from "../source.ts";
import { checkSceneSize } from "./census.ts";
import { checkGltf } from "./check.ts";
import { readContainer } from "./container.ts";
import { parseDocument } from "./document.ts";
import { uvLayoutOf } from "./maps.ts";
import { type MaterialKey, MaterialLoader } from "./materials.ts";
import { readNodeTree } from "./node_tree.ts";
import { listPlacements, type Placement } from "./placements.ts";
import { findFault, hasTriangles, type Part, placePrimitive } from "./primitive.ts";

/** A part and the index of its material. */
type DressedPart = Part & { material: number };

/** Reads a .gltf or .glb file, with its whole scene merged in world space. */
export async function readGltf(
  bytes: Uint8Array,
  path: string,
  io: SourceIo,
): Promise<PolygonMesh> {
  return await blaming(path, async () => {
    const container = await readContainer(bytes, path, io), { json } = container;
    checkGltf(container, path);
    const tree = readNodeTree(json, path);
    checkSceneSize(json, tree, path);
    // It is not played, so a fault in it should not matter.
    json.animations = undefined;
    const root = (await parseDocument(container, path)).getRoot();

    const placements = listPlacements(root, tree);
    const { parts, materials } = placeParts(root, placements, path);
    warnOfRestPose(placements, path, io);
    const loader = new MaterialLoader(root, json, path, io);
    return {
      ...mergeParts(parts),
      loadMaterials: () => blaming(path, () => loader.load(materials)),
    };
  });
}

/** Extensions and compressed data can be broken in more ways than are worth a message each. */
async function blaming<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw cannotRead(path, `it is not valid glTF (${messageOf(error)})`);
  }
}

function placeParts(
  root: Root,
  placements: Placement[],
  path: string,
): { parts: DressedPart[]; materials: MaterialKey[] } {
  const materials = new Map<MaterialKey, number>(), checked = new Set<Primitive>();
  const parts: DressedPart[] = [];
  for (const placement of placements) {
    for (const primitive of placement.mesh.listPrimitives().filter(hasTriangles)) {
      const fault = !checked.has(primitive) && findFault(primitive);
      if (fault) {
        throw cannotRead(path, `mesh ${root.listMeshes().indexOf(placement.mesh)} ${fault}`);
      }
      checked.add(primitive);

      const key = primitive.getMaterial() ?? primitive.getAttribute("COLOR_0") !== null;
      const part = placePrimitive(primitive, placement, uvLayoutOf(primitive.getMaterial()));
      parts.push({ ...part, material: materials.getOrInsert(key, materials.size) });
    }
  }
  if (parts.length > 0) return { parts, materials: [...materials.keys()] };
  const cause = placements.length > 0
    ? "its scene has no triangles, only points or lines; mesh a point cloud first"
    : "its scene shows no mesh";
  throw cannotRead(path, cause);
}

function warnOfRestPose(placements: Placement[], path: string, io: SourceIo): void {
  const isMorphed = ({ mesh }: Placement): boolean =>
    mesh.listPrimitives().some((primitive) => primitive.listTargets().length > 0);
  const kinds = [
    ...placements.some(({ joints }) => joints) ? ["a skin"] : [],
    ...placements.some(isMorphed) ? ["morph targets"] : [],
  ];
  if (kinds.length > 0) io.warn(`${path} has ${kinds.join(" and ")}. It is read in its rest pose.`);
}

function mergeParts(parts: DressedPart[]): Omit<PolygonMesh, "loadMaterials"> {
  const vertexCount = parts.reduce((sum, part) => sum + part.positions.length / 3, 0);
  const cornerCount = parts.reduce((sum, part) => sum + part.indices.length, 0);
  const allocate = (name: keyof Part, width: number, blank: number): Attribute | undefined =>
    parts.some((part) => part[name])
      ? { values: new Float32Array(width * vertexCount).fill(blank) }
      : undefined;
  const merged = {
    positions: new Float64Array(3 * vertexCount),
    corners: new Int32Array(cornerCount),
    faceMaterials: new Int32Array(cornerCount / 3),
    normals: allocate("normals", 3, 0),
    tangents: allocate("tangents", 4, 0),
    uvs: allocate("uvs", 2, 0),
    secondUvs: allocate("secondUvs", 2, 0),
    colors: allocate("colors", 3, 1),
  };

  let vertex = 0, corner = 0;
  for (const { positions, indices, normals, tangents, uvs, secondUvs, colors, material } of parts) {
    merged.positions.set(positions, 3 * vertex);
    merged.normals?.values.set(normals ?? [], 3 * vertex);
    merged.tangents?.values.set(tangents ?? [], 4 * vertex);
    merged.uvs?.values.set(uvs ?? [], 2 * vertex);
    merged.secondUvs?.values.set(secondUvs ?? [], 2 * vertex);
    merged.colors?.values.set(colors ?? [], 3 * vertex);
    merged.corners.set(indices.map((index) => vertex + index), corner);
    merged.faceMaterials.fill(material, corner / 3, (corner + indices.length) / 3);
    vertex += positions.length / 3;
    corner += indices.length;
  }
  return merged;
}
