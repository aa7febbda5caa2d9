// glTF-Transform trusts its input: it reads past a view's end and drops references to nothing.

import { Accessor, GLB_BUFFER, type GLTF, type JSONDocument } from "@gltf-transform/core";
import { cannotRead } from "../../../bundle/input_error.ts";

/** For accessors whose data is compressed or implied, so that no buffer limits their count. */
const MAX_COUNT = 2 ** 27;

/** Checks that references lead somewhere and that all data lies within its buffer. */
export function checkGltf({ json, resources }: JSONDocument, path: string): void {
  const find = <T>(user: string, noun: string, list: T[] | undefined, index: number): T => {
    const found = list?.[index];
    if (found) return found;
    throw cannotRead(path, `${user} uses ${noun} ${index}, but the file has ${list?.length ?? 0}`);
  };
  const checkFit = (user: string, end: number, holder: string, length: number) => {
    if (!Number.isInteger(end)) {
      throw cannotRead(path, `${user} has an offset or a length that is not a whole number`);
    }
    if (end <= length) return;
    throw cannotRead(path, `${user} needs ${end} bytes of ${holder}, which has ${length}`);
  };

  json.bufferViews?.forEach((view, i) => {
    const { buffer, byteOffset = 0, byteLength } = storedRange(view);
    const { uri } = find(`buffer view ${i}`, "buffer", json.buffers, buffer);
    const holder = uri && uri.length < 200 ? uri : `buffer ${buffer}`;
    const length = resources[uri || GLB_BUFFER]?.length ?? 0;
    checkFit(`buffer view ${i}`, byteOffset + byteLength, holder, length);
  });

  json.accessors?.forEach(({ bufferView, byteOffset = 0, count, type, componentType }, i) => {
    if (!Number.isInteger(count) || count < 0 || count > MAX_COUNT) {
      throw cannotRead(path, `accessor ${i} has a count of ${JSON.stringify(count)}`);
    }
    if (bufferView === undefined) return;
    const view = find(`accessor ${i}`, "buffer view", json.bufferViews, bufferView);
    const size = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    const end = byteOffset + (count - 1) * (view.byteStride ?? size) + size;
    checkFit(`accessor ${i}`, end, `buffer view ${bufferView}`, view.byteLength);
  });

  json.meshes?.forEach(({ primitives }, i) => {
    for (const { attributes, indices, material } of primitives ?? []) {
      for (const accessor of [...Object.values(attributes ?? {}), indices]) {
        if (accessor !== undefined) find(`mesh ${i}`, "accessor", json.accessors, accessor);
      }
      if (material !== undefined) find(`mesh ${i}`, "material", json.materials, material);
    }
  });
  json.nodes?.forEach(({ mesh, children }, i) => {
    if (mesh !== undefined) find(`node ${i}`, "mesh", json.meshes, mesh);
    for (const child of children ?? []) find(`node ${i}`, "node", json.nodes, child);
  });
  json.scenes?.forEach(({ nodes }, i) => {
    for (const node of nodes ?? []) find(`scene ${i}`, "node", json.nodes, node);
  });
}

/** Where a view's bytes are stored. A compressed view's own range lies in a buffer with no data. */
function storedRange(view: GLTF.IBufferView): GLTF.IBufferView {
  const compressed = view.extensions?.EXT_meshopt_compression ??
    view.extensions?.KHR_meshopt_compression;
  return compressed as GLTF.IBufferView | undefined ?? view;
}
