import type { Material as GltfMaterial, Root } from "@gltf-transform/core";
import { InputError } from "../../../bundle/input_error.ts";
import { defaultMaterial } from "../material.ts";
import type { Attribute, PolygonMesh } from "../polygon_mesh.ts";
import { cannotRead, messageOf } from "../read_error.ts";
import type { SourceIo } from "../source.ts";
import { checkGltf } from "./check.ts";
import { readContainer } from "./container.ts";
import { parseDocument } from "./document.ts";
import { type Look, MaterialLoader, PLAIN_MAPPING } from "./materials.ts";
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
  try {
    const container = await readContainer(bytes, path, io);
    checkGltf(container, path);
    const root = (await parseDocument(container, path)).getRoot();
    return await flattenScene(root, new MaterialLoader(root, container.json, path, io), path);
  } catch (error) {
    // The JSON can break its schema in more ways than are worth a message each.
    if (error instanceof InputError) throw error;
    throw cannotRead(path, `it is not valid glTF (${messageOf(error)})`);
  }
}

async function flattenScene(
  root: Root,
  loader: MaterialLoader,
  path: string,
): Promise<PolygonMesh> {
  // Primitives without a material are keyed by whether they have vertex colours.
  const looks = new Map<GltfMaterial | boolean, Look & { index: number }>();
  const parts: DressedPart[] = [];
  for (const placement of listPlacements(root)) {
    for (const primitive of placement.mesh.listPrimitives().filter(hasTriangles)) {
      const fault = findFault(primitive);
      if (fault) {
        throw cannotRead(path, `mesh ${root.listMeshes().indexOf(placement.mesh)} ${fault}`);
      }

      const key = primitive.getMaterial() ?? primitive.getAttribute("COLOR_0") !== null;
      if (!looks.has(key)) {
        const look = typeof key === "boolean"
          ? { material: { ...defaultMaterial(key), doubleSided: false }, mapping: PLAIN_MAPPING }
          : await loader.load(key);
        looks.set(key, { ...look, index: looks.size });
      }
      const { mapping, index } = looks.get(key)!;
      parts.push({ ...placePrimitive(primitive, placement, mapping), material: index });
    }
  }
  if (parts.length === 0) {
    throw cannotRead(path, "its scene has no triangles; points and lines are not read");
  }
  return { ...mergeParts(parts), materials: [...looks.values()].map((look) => look.material) };
}

function mergeParts(parts: DressedPart[]): Omit<PolygonMesh, "materials"> {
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
