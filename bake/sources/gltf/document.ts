import { type Document, type JSONDocument, Logger, WebIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import { cannotRead } from "../../../bundle/input_error.ts";

/** A file that does not require one of these holds a fallback, which has lost less. */
const LOSSY_TEXTURES = ["KHR_texture_basisu", "EXT_texture_avif"];

/** Decompresses and links a glTF file whose buffers are loaded. */
export async function parseDocument(container: JSONDocument, path: string): Promise<Document> {
  const { extensionsUsed: used = [], extensionsRequired: required = [] } = container.json;
  const unknown = required.find((name) => !ALL_EXTENSIONS.some((it) => it.EXTENSION_NAME === name));
  if (unknown) {
    throw cannotRead(path, `it requires the extension ${unknown}, which is not supported`);
  }

  const reader = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(
    ALL_EXTENSIONS.filter(({ EXTENSION_NAME: name }) =>
      required.includes(name) || !LOSSY_TEXTURES.includes(name)
    ),
  );
  if (used.includes("KHR_draco_mesh_compression")) {
    const { default: draco } = await import("draco3dgltf");
    reader.registerDependencies({ "draco3d.decoder": await draco.createDecoderModule() });
  }
  if (used.includes("EXT_meshopt_compression")) {
    const { MeshoptDecoder } = await import("meshoptimizer/decoder");
    await MeshoptDecoder.ready;
    reader.registerDependencies({ "meshopt.decoder": MeshoptDecoder });
  }
  return await reader.readJSON(container);
}
