import { extname } from "node:path";
import { cannotRead, InputError } from "../../bundle/input_error.ts";
import { asPending, type Material, type Mesh, type PendingMesh, type Texture } from "../mesh.ts";
import { assembleMesh } from "./assemble.ts";
import { displaceMesh } from "./displace.ts";
import { decodeImage, readRaster } from "./images/decode.ts";
import type { PolygonMesh } from "./polygon_mesh.ts";
import type { FileSource, SourceIo } from "./source.ts";

type Reader = (bytes: Uint8Array, path: string, io: SourceIo) => PolygonMesh | Promise<PolygonMesh>;

const READERS: Record<string, () => Promise<Reader>> = {
  ".glb": async () => (await import("./gltf/gltf.ts")).readGltf,
  ".gltf": async () => (await import("./gltf/gltf.ts")).readGltf,
  ".obj": async () => (await import("./obj/obj.ts")).readObj,
  ".ply": async () => (await import("./ply/ply.ts")).readPly,
  ".stl": async () => (await import("./stl.ts")).readStl,
};

/** How the names of mesh files end. */
export const READABLE_EXTENSIONS = Object.keys(READERS);

/** Reads a mesh file, then applies the source's colour and displacement maps. */
export async function openMeshFile(source: FileSource, io: SourceIo): Promise<PendingMesh> {
  const plain = assembleMesh(await readPolygons(source.source, io), source.source, io);
  let whole: Promise<Mesh> | undefined;
  const complete = (): Promise<Mesh> =>
    whole ??= plain.complete().then((mesh) => withMaps(mesh, source, io));
  return source.displacement === undefined
    ? { shape: plain.shape, complete }
    : asPending(await complete());
}

async function withMaps(mesh: Mesh, source: FileSource, io: SourceIo): Promise<Mesh> {
  const { source: path, displacement, color, height } = source;
  const picture = displacement ?? color;
  if (picture === undefined) return mesh;

  const { uvs } = mesh;
  if (!uvs) throw new InputError(`Cannot lay ${picture} on ${path}: the mesh has no uvs`);
  if (color !== undefined) {
    const image = await decodeImage(await io.read(color), color, io);
    const colorMap: Texture = { image, wrapU: "repeat", wrapV: "repeat" };
    mesh.materials = mesh.materials.map((material) => repainted(material, colorMap));
    mesh.colors = undefined;
  }
  if (displacement === undefined) return mesh;
  return displaceMesh({ ...mesh, uvs }, await readRaster(displacement, io), { height });
}

/** The finish, the relief and the cut-outs stay: they are not colour. */
function repainted(material: Material, colorMap: Texture): Material {
  const { emission: _factor, emissionMap, ...unglowing } = material;
  // Scans are often made to glow with their own colours, which would drown the new ones.
  const glowIsColor = material.color.every((value) => value === 0) ||
    (emissionMap !== undefined && emissionMap.image === material.colorMap?.image);
  return { ...glowIsColor ? unglowing : material, color: [1, 1, 1], colorMap };
}

async function readPolygons(path: string, io: SourceIo): Promise<PolygonMesh> {
  const bytes = await io.read(path);
  const loadReader = READERS[extname(path).toLowerCase()];
  if (!loadReader) {
    throw cannotRead(path, `a mesh file's name ends in one of ${READABLE_EXTENSIONS.join(", ")}`);
  }
  if (bytes.length === 0) throw cannotRead(path, "the file is empty");
  if (String.fromCharCode(...bytes.subarray(0, 40)).includes("https://git-lfs")) {
    throw cannotRead(path, 'it is a Git LFS pointer; fetch the model with "git lfs pull"');
  }
  return await (await loadReader())(bytes, path, io);
}
