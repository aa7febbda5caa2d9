/** A model as an artist's program holds it: vertices to move, and a way to export them. */
import { WebIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { boundsOf } from "../../bake/bounds.ts";
import { readContainer } from "../../bake/sources/gltf/container.ts";
import { parseDocument } from "../../bake/sources/gltf/document.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { firstAtPosition } from "../../bake/sources/weld.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { loadModel, roughTorus } from "../models.ts";

/** Changes to its arrays show in the next export. */
export interface Editable {
  extension: string;
  positions: Float32Array;
  indices: Uint32Array;
  export(): Promise<Uint8Array>;
}

/** How far a stroke raises its middle, as a share of the diagonal. */
const STROKE_HEIGHT = 0.01;

/** A GLB stays one, with its textures. Any other model becomes an OBJ, and none a rough torus. */
export async function editableOf(model?: string): Promise<Editable> {
  if (model?.toLowerCase().endsWith(".glb")) return await editableGlb(model);
  const { positions, indices } = model ? await loadModel(model) : roughTorus(100_000);
  const rows = (tag: string, numbers: string[]): string =>
    numbers.map((text, i) => i % 3 ? ` ${text}` : `\n${tag} ${text}`).join("");
  const text = (): string =>
    rows("v", Array.from(positions, (x) => x.toFixed(6))) +
    rows("f", Array.from(indices, (vertex) => `${vertex + 1}`));
  const encode = () => Promise.resolve(new TextEncoder().encode(text()));
  return { extension: ".obj", positions, indices, export: encode };
}

/** Its largest primitive is the one that is edited. */
async function editableGlb(path: string): Promise<Editable> {
  const container = await readContainer(await diskIo.read(path), path, diskIo);
  const document = await parseDocument(container, path), root = document.getRoot();
  for (const extension of root.listExtensionsUsed()) {
    if (extension.extensionName.endsWith("_compression")) extension.dispose();
  }
  const [primitive] = root.listMeshes().flatMap((mesh) => mesh.listPrimitives())
    .sort((a, b) => b.getIndices()!.getCount() - a.getIndices()!.getCount());
  const points = primitive.getAttribute("POSITION")!, corners = primitive.getIndices()!;
  const positions = new Float32Array(3 * points.getCount());
  for (let i = 0; i < points.getCount(); i++) positions.set(points.getElement(i, []), 3 * i);
  const indices = new Uint32Array(corners.getArray()!);
  points.setArray(positions).setNormalized(false);
  corners.setArray(indices);
  const writer = new WebIO().registerExtensions(ALL_EXTENSIONS);
  return { extension: ".glb", positions, indices, export: () => writer.writeBinary(document) };
}

/** Raises the `share` of the vertices that lie nearest to one, as a sculptor's brush does. */
export function stroke(
  { positions }: Pick<Editable, "positions">,
  middle: number,
  share: number,
): void {
  const at = positions.slice(3 * middle, 3 * middle + 3);
  const distances = new Float32Array(positions.length / 3)
    .map((_, v) => Math.hypot(...at.map((x, axis) => positions[3 * v + axis] - x)));
  const radius = distances.toSorted()[Math.round(share * distances.length)];
  const height = STROKE_HEIGHT * diagonalOf(boundsOf(positions));
  distances.forEach((distance, v) => {
    if (distance < radius) positions[3 * v + 1] += height * (1 - (distance / radius) ** 2) ** 2;
  });
}

/** Nudges one point in every `stride`, all over the model. Vertices at one point stay together. */
export function speckle({ positions }: Editable, stride: number, offset: number): void {
  const first = firstAtPosition(positions);
  const height = STROKE_HEIGHT * diagonalOf(boundsOf(positions)) / 10;
  first.forEach((point, v) => positions[3 * v + 1] += point % stride === offset ? height : 0);
}

/** Puts the triangles in another order, so that nothing of an earlier bake can be used. */
export function renew({ indices }: Editable): void {
  const cut = 3 * Math.floor(indices.length / 3 / Math.PI);
  indices.set([...indices.subarray(cut), ...indices.subarray(0, cut)]);
}
