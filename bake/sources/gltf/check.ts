// glTF-Transform trusts its input: it reads past a view's end, drops references to nothing, and
// allocates whatever a count asks for.

import { Accessor, GLB_BUFFER, type GLTF, type JSONDocument } from "@gltf-transform/core";
import { cannotRead } from "../../../bundle/input_error.ts";
import { checkLimit } from "../limits.ts";
import { instanceAccessors } from "./node_tree.ts";

/** A buffer view that meshopt unpacks to `count` times `byteStride` bytes. */
type PackedView = GLTF.IBufferView & { count: number; byteStride: number };

/** Checks that references lead somewhere and that all data lies within its buffer. */
export function checkGltf(container: JSONDocument, path: string): void {
  checkReferences(container.json, path);
  checkRanges(container, path);
}

function checkReferences(json: GLTF.IGLTF, path: string): void {
  const lists = {
    "buffer": json.buffers,
    "buffer view": json.bufferViews,
    "accessor": json.accessors,
    "image": json.images,
    "sampler": json.samplers,
    "texture": json.textures,
    "material": json.materials,
    "mesh": json.meshes,
    "skin": json.skins,
    "node": json.nodes,
    "scene": json.scenes,
  };
  const uses = (user: string, noun: keyof typeof lists, indices: (number | undefined)[] = []) => {
    const count = lists[noun]?.length ?? 0;
    const lost = indices.find((index) => index !== undefined && !(index < count));
    if (lost === undefined) return;
    throw cannotRead(path, `${user} uses ${noun} ${lost}, but the file has ${count}`);
  };

  json.bufferViews?.forEach((view, i) => {
    uses(`buffer view ${i}`, "buffer", [view.buffer, packedOf(view)?.buffer]);
  });
  json.accessors?.forEach(({ bufferView, sparse }, i) => {
    const views = [bufferView, sparse?.indices.bufferView, sparse?.values.bufferView];
    uses(`accessor ${i}`, "buffer view", views);
  });
  json.images?.forEach(({ bufferView }, i) => uses(`image ${i}`, "buffer view", [bufferView]));
  json.textures?.forEach(({ source, sampler }, i) => {
    uses(`texture ${i}`, "image", [source]);
    uses(`texture ${i}`, "sampler", [sampler]);
  });
  json.materials?.forEach((material, i) => uses(`material ${i}`, "texture", texturesIn(material)));
  json.meshes?.forEach(({ primitives = [] }, i) => {
    for (const { attributes, indices, material, targets = [] } of primitives) {
      uses(`mesh ${i}`, "accessor", [indices, ...[attributes, ...targets].flatMap(Object.values)]);
      uses(`mesh ${i}`, "material", [material]);
    }
  });
  json.skins?.forEach(({ joints, inverseBindMatrices }, i) => {
    uses(`skin ${i}`, "node", joints);
    uses(`skin ${i}`, "accessor", [inverseBindMatrices]);
  });
  json.nodes?.forEach((node, i) => {
    uses(`node ${i}`, "mesh", [node.mesh]);
    uses(`node ${i}`, "skin", [node.skin]);
    uses(`node ${i}`, "node", node.children);
    uses(`node ${i}`, "accessor", instanceAccessors(node));
  });
  json.scenes?.forEach(({ nodes }, i) => uses(`scene ${i}`, "node", nodes));
  if (json.scenes?.length) uses("it", "scene", [json.scene]);
}

/** Wherever they lie in a material or its extensions, their keys end in "Texture". */
function texturesIn(value: unknown): number[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (key === "extras") return [];
    return key.endsWith("Texture") ? [inner?.index] : texturesIn(inner);
  });
}

function checkRanges({ json, resources }: JSONDocument, path: string): void {
  const checkFit = (user: string, end: number, holder: string, length: number) => {
    if (end <= length) return;
    throw cannotRead(path, `${user} needs ${end} bytes of ${holder}, which has ${length}`);
  };

  let unpackedBytes = 0;
  const viewLengths = (json.bufferViews ?? []).map((view, i) => {
    // A packed view's own range lies in a buffer with no data.
    const packed = packedOf(view), { buffer, byteOffset = 0, byteLength } = packed ?? view;
    const { uri } = json.buffers![buffer];
    const holder = uri && uri.length < 200 ? uri : `buffer ${buffer}`;
    const length = resources[uri || GLB_BUFFER]?.length ?? 0;
    checkFit(`buffer view ${i}`, byteOffset + byteLength, holder, length);
    if (!packed) return byteLength;
    unpackedBytes += packed.count * packed.byteStride;
    return packed.count * packed.byteStride;
  });

  json.accessors?.forEach((accessor, i) => {
    type Rows = { bufferView?: number; byteOffset?: number };
    const checkRows = ({ bufferView, byteOffset = 0 }: Rows, count: number, size: number) => {
      if (bufferView === undefined) return;
      const stride = json.bufferViews![bufferView].byteStride ?? size;
      const end = byteOffset + (count - 1) * stride + size;
      checkFit(`accessor ${i}`, end, `buffer view ${bufferView}`, viewLengths[bufferView]);
    };
    const { count, type, componentType, sparse } = accessor;
    const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    unpackedBytes += count * size;
    checkRows(accessor, count, size);
    if (!sparse) return;
    const indexSize = Accessor.getComponentSize(sparse.indices.componentType);
    checkRows(sparse.indices, sparse.count, indexSize);
    checkRows(sparse.values, sparse.count, size);
  });
  checkLimit(path, unpackedBytes, "bytes", "its data unpacks to");
}

function packedOf(view: GLTF.IBufferView): PackedView | undefined {
  return view.extensions?.EXT_meshopt_compression as PackedView | undefined;
}
