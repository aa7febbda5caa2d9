import type { Material as GltfMaterial, Root } from "@gltf-transform/core";
import { cannotRead, InputError, messageOf } from "../../../bundle/input_error.ts";
import type { Material } from "../../mesh.ts";
import { defaultMaterial } from "../material.ts";
import type { Attribute, PolygonMesh } from "../polygon_mesh.ts";
import type { SourceIo } from "../source.ts";
import { checkGltf } from "./check.ts";
import { readContainer } from "./container.ts";
import { parseDocument } from "./document.ts";
import { MaterialLoader, uvMappingOf } from "./materials.ts";
import { listPlacements } from "./placements.ts";
import { findFault, hasTriangles, type Part, placePrimitive } from "./primitive.ts";

/** A part and the index of its material. */
type DressedPart = Part & { material: number };

/** Reads a .gltf or .glb file, with its whole scene merged in world space. */
export async function readGltf(
  bytes: Uint8Array,
  path: string,
  io: SourceIo,
): Promise<PolygonMesh> {
  const { loadMaterials, ...geometry } = await blaming(path, async () => {
    const container = await readContainer(bytes, path, io);
    checkGltf(container, path);
    const root = (await parseDocument(container, path)).getRoot();
    return flattenScene(root, new MaterialLoader(root, container.json, path, io), path);
  });
  return { ...geometry, loadMaterials: () => blaming(path, loadMaterials) };
}

/** The JSON can break its schema in more ways than are worth a message each. */
async function blaming<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw cannotRead(path, `it is not valid glTF (${messageOf(error)})`);
  }
}

function flattenScene(root: Root, loader: MaterialLoader, path: string): PolygonMesh {
  // Primitives without a material are keyed by whether they have vertex colours.
  const indices = new Map<GltfMaterial | boolean, number>();
  const parts: DressedPart[] = [];
  for (const placement of listPlacements(root)) {
    for (const primitive of placement.mesh.listPrimitives().filter(hasTriangles)) {
      const fault = findFault(primitive);
      if (fault) {
        throw cannotRead(path, `mesh ${root.listMeshes().indexOf(placement.mesh)} ${fault}`);
      }

      const key = primitive.getMaterial() ?? primitive.getAttribute("COLOR_0") !== null;
      if (!indices.has(key)) indices.set(key, indices.size);
      const part = placePrimitive(primitive, placement, uvMappingOf(primitive.getMaterial()));
      parts.push({ ...part, material: indices.get(key)! });
    }
  }
  if (parts.length === 0) {
    throw cannotRead(path, "its scene has no triangles; points and lines are not read");
  }
  const loadMaterials = async (): Promise<Material[]> => {
    const materials: Material[] = [];
    for (const key of indices.keys()) {
      const isPlain = typeof key === "boolean";
      materials.push(
        isPlain ? { ...defaultMaterial(key), doubleSided: false } : await loader.load(key),
      );
    }
    return materials;
  };
  return { ...mergeParts(parts), loadMaterials };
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
    uvs: allocate("uvs", 2, 0),
    colors: allocate("colors", 3, 1),
  };

  let vertex = 0, corner = 0;
  for (const { positions, indices, normals, uvs, colors, material } of parts) {
    merged.positions.set(positions, 3 * vertex);
    merged.normals?.values.set(normals ?? [], 3 * vertex);
    merged.uvs?.values.set(uvs ?? [], 2 * vertex);
    merged.colors?.values.set(colors ?? [], 3 * vertex);
    merged.corners.set(indices.map((index) => vertex + index), corner);
    merged.faceMaterials.fill(material, corner / 3, (corner + indices.length) / 3);
    vertex += positions.length / 3;
    corner += indices.length;
  }
  return merged;
}
