// From MTL's Phong materials, with the common PBR additions, to ours.

import type { Vec3 } from "../../../bundle/vector.ts";
import type { Image, Material, Texture } from "../../mesh.ts";
import { orWarn, readCompanion } from "../companion.ts";
import { cutBlended, describeOpaque, hasAlpha } from "../cutout.ts";
import { readTextureImage } from "../images/decode.ts";
import { clampToUnit, defaultMaterial } from "../material.ts";
import type { SourceIo } from "../source.ts";
import { grayAsAlpha, isNormalMap } from "./map_content.ts";
import { type Definition, type MapRole, type MapStatement, materialKey, parseMtl } from "./mtl.ts";

type Maps = Partial<Record<MapRole, Texture>>;

/** The Ns of a mirror. */
export const MOST_SHININESS = 1000;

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
  for (const library of new Set(libraries.flatMap(splitLibraries))) {
    const file = await orWarn(readCompanion(path, library, io), path, io);
    if (file) parseMtl(file, io).forEach((definition, key) => definitions.set(key, definition));
    complete &&= file !== undefined;
  }

  const converter = new Converter(colored, io), materials: Material[] = [];
  for (const name of names) {
    const definition = definitions.get(materialKey(name));
    if (!definition && name && complete) {
      io.warn(`${path} uses the material "${name}", which is not defined.`);
    }
    materials.push(
      definition ? await converter.convert(name, definition) : defaultMaterial(colored),
    );
  }
  const { seeThrough, heightMaps } = converter;
  if (seeThrough.length > 0) io.warn(describeOpaque(path, seeThrough));
  if (heightMaps.length > 0) {
    io.warn(
      `${path} has bump maps that are not normal maps (${heightMaps[0]}). They are not used.`,
    );
  }
  return materials;
}

/** `mtllib` may list several files, but more often names one with spaces in it. */
function splitLibraries(statement: string): string[] {
  return statement.replace(/(?<=\.mtl"?)\s+#.*/i, "").split(/(?<=\.mtl"?)\s+/i);
}

/** Reads each picture once, and notes what is lost. */
class Converter {
  readonly seeThrough: string[] = [];
  readonly heightMaps: string[] = [];
  readonly #images = new Map<string, Image | undefined>();
  readonly #masks = new Map<Image, Image>();

  constructor(private readonly colored: boolean, private readonly io: SourceIo) {}

  async convert(name: string, definition: Definition): Promise<Material> {
    const { colors, numbers, maps: named } = definition;
    const maps = await this.#loadMaps(definition);
    const material: Material = {
      name: name || undefined,
      color: tintOf(colors.kd, named.color) ?? defaultMaterial(this.colored || !!maps.color).color,
      colorMap: maps.color,
      ...this.#reliefOf(definition, maps),
      roughness: maps.roughness ? clampToUnit(numbers.pr || 1) : roughnessOf(definition),
      roughnessMap: maps.roughness,
      metalness: maps.metalness
        ? clampToUnit(numbers.pm || 1)
        : numbers.pm && clampToUnit(numbers.pm),
      metalnessMap: maps.metalness,
      ...emissionOf(definition, maps.emission),
      ...this.#transparencyOf(name, definition, maps),
    };
    const stated = Object.entries(material).filter(([, value]) => value !== undefined);
    return Object.fromEntries(stated) as Material;
  }

  /** Blender, among others, names a normal map as a bump map. */
  #reliefOf({ maps: named }: Definition, { normal, bump }: Maps): Partial<Material> {
    if (normal) return { normalMap: normal, normalScale: named.normal!.strength };
    if (!bump) return {};
    if (isNormalMap(bump.image)) return { normalMap: bump, normalScale: named.bump!.strength };
    this.heightMaps.push(named.bump!.file);
    return {};
  }

  #transparencyOf(
    name: string,
    { numbers }: Definition,
    { color, opacity }: Maps,
  ): Partial<Material> {
    // Where the colour map is named again, only its alpha can be meant.
    if (opacity && opacity.image !== color?.image && !hasAlpha(opacity.image)) {
      opacity = { ...opacity, image: this.#masks.getOrInsertComputed(opacity.image, grayAsAlpha) };
    }
    // Exporters that take d for transparency write 0 on everything.
    const factor = clampToUnit(numbers.d ?? 1) || 1;
    const { cutout, isLossy } = cutBlended(factor, opacity);
    if (isLossy) this.seeThrough.push(JSON.stringify(name));
    return isLossy || factor < 1 ? { ...cutout, opacity: factor } : cutout;
  }

  async #loadMaps({ library, maps: named }: Definition): Promise<Maps> {
    const maps: Maps = {};
    for (const [role, statement] of Object.entries(named) as [MapRole, MapStatement][]) {
      if (role === "bump" && named.normal) continue;
      const key = `${library}\n${statement.file}`;
      if (!this.#images.has(key)) {
        this.#images.set(key, await readTextureImage(library, statement.file, this.io));
      }
      const image = this.#images.get(key);
      maps[role] = image && textureOf(image, statement);
    }
    return maps;
  }
}

function textureOf(image: Image, { scale, offset, isClamped }: MapStatement): Texture {
  const wrap = isClamped ? "clamp-to-edge" : "repeat";
  const texture: Texture = { image, wrapU: wrap, wrapV: wrap };
  if (scale.every((x) => x === 1) && offset.every((x) => x === 0)) return texture;
  // Our v is 1 less the file's, both before the map and after it.
  return { ...texture, transform: [scale[0], 0, offset[0], 0, scale[1], 1 - scale[1] - offset[1]] };
}

/** Maya, among others, writes black where a map supplies the colour. */
function tintOf(color: Vec3 | undefined, map: MapStatement | undefined): Vec3 | undefined {
  return map && isBlack(color) ? undefined : color;
}

function emissionOf({ colors: { ke }, maps }: Definition, map?: Texture): Partial<Material> {
  if (map) return { emission: tintOf(ke, maps.emission) ?? [1, 1, 1], emissionMap: map };
  // Without its map, a lamp's Ke would light up the whole model.
  return maps.emission || isBlack(ke) ? {} : { emission: ke };
}

function roughnessOf({ colors: { ks }, numbers: { pr, ns, illum = 2 } }: Definition) {
  if (pr !== undefined) return clampToUnit(pr);
  const hasHighlight = illum >= 2 && !isBlack(ks);
  if (ns === undefined || !hasHighlight) return undefined;
  // The inverse of what Blender writes.
  return 1 - Math.sqrt(clampToUnit(ns / MOST_SHININESS));
}

function isBlack(color: Vec3 | undefined): boolean {
  return color?.every((value) => value === 0) ?? false;
}
