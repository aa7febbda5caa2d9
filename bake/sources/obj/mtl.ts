import type { Vec3 } from "../../../bundle/vector.ts";
import type { Image, Material, Texture } from "../../mesh.ts";
import { type Companion, orWarn, readCompanion } from "../companion.ts";
import { readTextureImage } from "../images/decode.ts";
import { defaultMaterial } from "../material.ts";
import type { SourceIo } from "../source.ts";
import { TextScanner } from "../text.ts";

/** What one `newmtl` says. Maps are kept as written, with their options. */
interface Definition {
  library: string;
  diffuse?: Vec3;
  colorMap?: string;
  normalMap?: string;
}

/** One option before a map's file name, with its arguments. */
const MAP_OPTION =
  /^-(?:(?:mm|[ost])(?:\s+[-+.\d][-+.\de]*(?=\s)){1,3}|(?:blend[uv]|bm|boost|cc|clamp|imfchan|texres|type)\s+\S+)\s+/i;

/**
 * The materials called `names` in the `libraries` of the OBJ file at `path`; "" is the default.
 * Whatever is missing is a warning.
 */
export async function loadMaterials(
  { libraries, names, colored }: { libraries: string[]; names: string[]; colored: boolean },
  path: string,
  io: SourceIo,
): Promise<Material[]> {
  const definitions = new Map<string, Definition>();
  let complete = libraries.length > 0;
  for (const statement of libraries) {
    const files = await orWarn(readLibraries(path, statement, io), path, io);
    for (const file of files ?? []) parseMtl(file, definitions, io);
    complete &&= files !== undefined;
  }

  const images = new Map<string, Image | undefined>();
  const loadMap = async (library: string, statement?: string): Promise<Texture | undefined> => {
    if (!statement) return;
    let name = statement;
    while (MAP_OPTION.test(name)) name = name.replace(MAP_OPTION, "");
    const key = `${library}\n${name}`;
    if (!images.has(key)) images.set(key, await readTextureImage(library, name, io));
    const image = images.get(key);
    const wrap = /-clamp\s+on\s/i.test(statement) ? "clamp-to-edge" : "repeat";
    return image && { image, wrapU: wrap, wrapV: wrap };
  };

  const materials: Material[] = [];
  for (const name of names) {
    const definition = definitions.get(evenlySpaced(name));
    if (!definition) {
      if (name && complete) io.warn(`${path} uses the material "${name}", which is not defined.`);
      materials.push(defaultMaterial(colored));
      continue;
    }
    const { library, diffuse } = definition;
    const colorMap = await loadMap(library, definition.colorMap);
    const normalMap = await loadMap(library, definition.normalMap);
    const material = { ...defaultMaterial(colored || !!colorMap), colorMap, normalMap };
    // Maya writes a black Kd where a map supplies the colour.
    if (diffuse && (!definition.colorMap || Math.max(...diffuse) > 0)) material.color = diffuse;
    materials.push(material);
  }
  return materials;
}

/** An OBJ file and its library do not always agree on the kind of space within a name. */
function evenlySpaced(name: string): string {
  return name.replace(/\s+/g, " ");
}

/** `mtllib` may list several files, but more often names one with spaces in it. */
async function readLibraries(path: string, statement: string, io: SourceIo): Promise<Companion[]> {
  const files = [];
  for (const name of statement.split(/(?<=\.mtl"?)\s+/i)) {
    if (!name.startsWith("#")) files.push(await readCompanion(path, name, io));
  }
  return files;
}

function parseMtl({ path, bytes }: Companion, definitions: Map<string, Definition>, io: SourceIo) {
  let current: Definition = { library: path };
  for (const text = new TextScanner(bytes, path); text.seekWord(); text.skipLine()) {
    switch (text.word().toLowerCase()) {
      case "newmtl":
        current = { library: path };
        definitions.set(evenlySpaced(text.name()), current);
        break;
      case "kd": {
        const red = text.number();
        const color: Vec3 = text.hasWord() ? [red, text.number(), text.number()] : [red, red, red];
        if (color.every(Number.isFinite)) current.diffuse = color;
        else io.warn(`${path}: the Kd on line ${text.line} is not three numbers, and is not used.`);
        break;
      }
      case "map_kd":
        current.colorMap = text.name();
        break;
      case "norm":
      case "map_kn":
        current.normalMap = text.name();
        break;
    }
  }
}
