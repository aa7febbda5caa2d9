import {
  type Accessor,
  Document,
  type GLTF,
  Logger,
  VertexLayout,
  WebIO,
} from "@gltf-transform/core";
import type { Image } from "../mesh.ts";
import { EXTENSIONS, GlbMaterials } from "./glb_materials.ts";
import type { PictureFile } from "./originals.ts";
import type { Output, OutputMesh } from "./output.ts";
import { partsOf } from "./parts.ts";
import { fileOf } from "./pictures.ts";
import { unitTangents } from "./tangents.ts";

/** The index 65,535 itself is reserved, for restarting strips. */
const MOST_SHORT_INDEXED = 65_535;

/** Binary glTF: one node at the mesh's origin, with a primitive for each material. */
export async function writeGlb(
  mesh: OutputMesh,
  output: Pick<Output, "lose">,
  pictureFileOf: (image: Image) => PictureFile = fileOf,
): Promise<Uint8Array[]> {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  const node = document.createNode().setTranslation(mesh.origin), root = document.getRoot();
  root.setDefaultScene(document.createScene().addChild(node)).getAsset().generator = "Tessera";

  const parts = partsOf(mesh, output);
  // glTF forbids an empty mesh or buffer.
  if (parts.length > 0) {
    node.setMesh(document.createMesh());
    document.createBuffer();
  }
  const accessor = (type: GLTF.AccessorType, array: ArrayBufferView): Accessor =>
    document.createAccessor("", root.listBuffers()[0]).setType(type).setArray(array as never);

  const materials = new GlbMaterials(document, output, pictureFileOf);
  for (const part of parts) {
    const { positions, normals, colors, indices } = part,
      { material, uvSets } = materials.add(part);
    const isShort = positions.length / 3 <= MOST_SHORT_INDEXED, tangents = unitTangents(part);
    const primitive = document.createPrimitive().setMaterial(material)
      .setIndices(accessor("SCALAR", isShort ? new Uint16Array(indices) : indices))
      .setAttribute("POSITION", accessor("VEC3", positions));
    if (normals) primitive.setAttribute("NORMAL", accessor("VEC3", normals));
    if (tangents) primitive.setAttribute("TANGENT", accessor("VEC4", tangents));
    if (colors) primitive.setAttribute("COLOR_0", accessor("VEC3", colors));
    uvSets.forEach((uvs, set) => primitive.setAttribute(`TEXCOORD_${set}`, accessor("VEC2", uvs)));
    node.getMesh()!.addPrimitive(primitive);
  }
  const io = new WebIO().setLogger(document.getLogger()).setVertexLayout(VertexLayout.SEPARATE);
  return [await io.registerExtensions(EXTENSIONS).writeBinary(document)];
}
