import type { GLTF } from "@gltf-transform/core";

/** Best first. A texture that uses one of these need not have a `source` of its own. */
const PICTURE_EXTENSIONS = ["EXT_texture_webp", "EXT_texture_avif", "KHR_texture_basisu"];

/** Stands in for a picture that an exporter could not find, which the model can do without. */
export const NO_PICTURE = "data:,";

/** Rewrites a glTF's JSON in place, to the one spelling of each thing that the later steps know. */
export function respell(json: GLTF.IGLTF): void {
  // Minor versions are compatible, but glTF-Transform accepts only this one.
  json.asset.version = "2.0";

  // The KHR form only adds to the bitstream, and the decoder reads both.
  const renamed = (name: string): string => name.replace(/^KHR(?=_meshopt_)/, "EXT");
  for (const { extensions } of json.bufferViews ?? []) {
    if (extensions?.KHR_meshopt_compression) {
      extensions.EXT_meshopt_compression = extensions.KHR_meshopt_compression;
    }
  }
  const required = json.extensionsRequired?.map(renamed) ?? [];
  json.extensionsRequired = required;
  json.extensionsUsed = [...new Set([...json.extensionsUsed?.map(renamed) ?? [], ...required])];

  // A file that is only a library of meshes shows them all.
  if (!json.nodes?.length) {
    json.nodes = json.meshes?.map((_, mesh) => ({ mesh }));
    if (!json.scenes?.some(({ nodes }) => nodes?.length)) json.scenes = json.scene = undefined;
  }
  for (const mesh of json.meshes ?? []) mesh.primitives ??= [];
  for (const texture of json.textures ?? []) {
    for (const name of PICTURE_EXTENSIONS) {
      texture.source ??= (texture.extensions?.[name] as GLTF.ITexture | undefined)?.source;
    }
    texture.source ??= (json.images ??= []).push({}) - 1;
  }
  for (const image of json.images ?? []) {
    if (image.bufferView === undefined) image.uri ||= NO_PICTURE;
  }
  // Some exporters write 0 for "tightly packed", as OpenGL does.
  for (const view of json.bufferViews ?? []) view.byteStride ||= undefined;
  // Left out, this would be taken to be the offset of the accessor that they amend.
  for (const { sparse } of json.accessors ?? []) {
    for (const part of sparse ? [sparse.indices, sparse.values] : []) part.byteOffset ??= 0;
  }
}
