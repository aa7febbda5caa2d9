import {
  type GLTF,
  type Material as GltfMaterial,
  type Root,
  type Texture as GltfTexture,
  TextureInfo,
} from "@gltf-transform/core";
import type { EmissiveStrength, Transmission } from "@gltf-transform/extensions";
import { cannotRead } from "../../../bundle/input_error.ts";
import type { Vec3 } from "../../../bundle/vector.ts";
import type { Image, Material, Texture, Wrap } from "../../mesh.ts";
import { orWarn, readCompanion } from "../companion.ts";
import { cutBelow, cutBlended, describeOpaque, hasAlpha } from "../cutout.ts";
import { decodeImage } from "../images/decode.ts";
import { clampToUnit, defaultMaterial } from "../material.ts";
import type { SourceIo } from "../source.ts";
import { fileNameOf, isDataUri } from "./container.ts";
import { addressingOf, glossyOf, isUnlit, type MapRole, mapsOf, uvLayoutOf } from "./maps.ts";
import { NO_PICTURE } from "./respell.ts";

/** A file's material, or for a primitive without one, whether it has vertex colours. */
export type MaterialKey = GltfMaterial | boolean;

type Maps = Partial<Record<MapRole, Texture>>;

/** Converts a file's materials on demand, so that only the pictures in use are read, and once. */
export class MaterialLoader {
  readonly #images = new Map<GltfTexture, Image | undefined>();
  /** By glossiness map, then by its factor. */
  readonly #roughnessImages = new Map<Image, Map<number, Image>>();
  readonly #seeThrough: string[] = [];

  constructor(
    private readonly root: Root,
    private readonly json: GLTF.IGLTF,
    private readonly path: string,
    private readonly io: SourceIo,
  ) {}

  async load(keys: MaterialKey[]): Promise<Material[]> {
    const materials: Material[] = [];
    for (const key of keys) {
      const isPlain = typeof key === "boolean";
      materials.push(
        isPlain ? { ...defaultMaterial(key), doubleSided: false } : await this.#convert(key),
      );
    }
    if (this.#seeThrough.length > 0) this.io.warn(describeOpaque(this.path, this.#seeThrough));
    return materials;
  }

  async #convert(source: GltfMaterial): Promise<Material> {
    const maps = await this.#loadMaps(source);
    const factor = glossyOf(source)?.getDiffuseFactor() ?? source.getBaseColorFactor();
    const [red, green, blue, alpha = 1] = factor.map((value) => Math.max(value, 0));
    const material: Material = {
      ...source.getName() && { name: String(source.getName()) },
      color: [red, green, blue],
      doubleSided: !!source.getDoubleSided(),
      ...maps.color && { colorMap: maps.color },
      ...this.#transparencyOf(source, alpha, maps.color),
    };
    if (isUnlit(source)) return { ...material, isUnlit: true };
    return {
      ...material,
      ...this.#finishOf(source, maps.finish),
      ...emissionOf(source, maps.emission),
      ...maps.normal && { normalMap: maps.normal, normalScale: source.getNormalScale() },
      ...maps.occlusion && {
        occlusionMap: maps.occlusion,
        occlusionStrength: clampToUnit(source.getOcclusionStrength()),
      },
    };
  }

  #transparencyOf(source: GltfMaterial, alpha: number, colorMap?: Texture): Partial<Material> {
    const mode = source.getAlphaMode();
    const blended = mode === "BLEND" ? cutBlended(alpha, colorMap) : undefined;
    const transmission = source.getExtension<Transmission>("KHR_materials_transmission")
      ?.getTransmissionFactor();
    if (blended?.isLossy || transmission) this.#seeThrough.push(this.#nameOf(source));
    return {
      ...mode === "MASK" && cutBelow(source.getAlphaCutoff() / alpha, colorMap),
      ...blended && { ...blended.cutout, opacity: clampToUnit(alpha) },
      ...transmission && { transmission },
    };
  }

  #finishOf(source: GltfMaterial, map?: Texture): Partial<Material> {
    const glossy = glossyOf(source);
    if (!glossy) {
      // Beside a map the factor is usually 1, and alone it would turn everything to metal.
      const hasLostMap = !map && source.getMetallicRoughnessTexture() !== null;
      return {
        roughness: clampToUnit(source.getRoughnessFactor()),
        metalness: hasLostMap ? 0 : clampToUnit(source.getMetallicFactor()),
        ...map && { roughnessMap: map, metalnessMap: map },
      };
    }
    const glossiness = clampToUnit(glossy.getGlossinessFactor());
    if (!map || !hasAlpha(map.image)) return { metalness: 0, roughness: 1 - glossiness };
    const image = this.#roughnessImages.getOrInsert(map.image, new Map())
      .getOrInsertComputed(glossiness, () => roughnessFromGlossiness(map.image, glossiness));
    return { metalness: 0, roughness: 1, roughnessMap: { ...map, image } };
  }

  async #loadMaps(source: GltfMaterial): Promise<Maps> {
    const maps: Maps = {}, layout = uvLayoutOf(source);
    for (const [role, map] of mapsOf(source)) {
      const { texture, info } = map, addressing = addressingOf(map, layout);
      if (!addressing) {
        this.io.warn(
          `${this.path}: ${this.#nameOf(source)} needs a third uv set for its ` +
            `${role === "finish" ? "roughness" : role} map. It is read without that map.`,
        );
        continue;
      }
      if (!this.#images.has(texture)) {
        this.#images.set(texture, await orWarn(this.#decode(texture), this.path, this.io));
      }
      const image = this.#images.get(texture);
      maps[role] = image && {
        image,
        wrapU: wrapOf(info.getWrapS()),
        wrapV: wrapOf(info.getWrapT()),
        ...addressing,
        ...info.getMagFilter() === TextureInfo.MagFilter.NEAREST && { isPixelated: true },
      };
    }
    return maps;
  }

  async #decode(texture: GltfTexture): Promise<Image> {
    const index = this.root.listTextures().indexOf(texture);
    const { uri } = this.json.images![index];
    if (uri === NO_PICTURE) throw cannotRead(`a texture of ${this.path}`, "it names no picture");
    const { bytes, path } = uri && !isDataUri(uri)
      ? await readCompanion(this.path, fileNameOf(uri, this.path), this.io)
      : { bytes: texture.getImage()!, path: `image ${index} of ${this.path}` };
    return await decodeImage(bytes, path, this.io);
  }

  #nameOf(source: GltfMaterial): string {
    const name = source.getName();
    return name ? JSON.stringify(name) : `material ${this.root.listMaterials().indexOf(source)}`;
  }
}

function emissionOf(source: GltfMaterial, map?: Texture): Partial<Material> {
  const strength = source.getExtension<EmissiveStrength>("KHR_materials_emissive_strength")
    ?.getEmissiveStrength() ?? 1;
  const emission = source.getEmissiveFactor().map((value) => Math.max(value * strength, 0)) as Vec3;
  // Without its map, a lamp's factor would light up the whole model.
  const hasLostMap = !map && source.getEmissiveTexture() !== null;
  if (hasLostMap || Math.max(...emission) === 0) return {};
  return { emission, ...map && { emissionMap: map } };
}

/** A grey picture of 1 less the glossiness, which is `factor` times the alpha of `image`. */
function roughnessFromGlossiness({ width, height, data }: Image, factor: number): Image {
  const gray = new Uint8Array(data.length).fill(255);
  for (let i = 0; i < data.length; i += 4) {
    gray[i] = gray[i + 1] = gray[i + 2] = 255 - Math.round(factor * data[i + 3]);
  }
  return { width, height, data: gray };
}

function wrapOf(mode: GLTF.TextureWrapMode): Wrap {
  if (mode === TextureInfo.WrapMode.CLAMP_TO_EDGE) return "clamp-to-edge";
  return mode === TextureInfo.WrapMode.MIRRORED_REPEAT ? "mirror-repeat" : "repeat";
}
