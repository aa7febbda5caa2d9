import {
  type Document,
  type Material as GltfMaterial,
  type Texture as GltfTexture,
  TextureInfo,
} from "@gltf-transform/core";
import {
  EXTTextureWebP,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsTransmission,
  KHRMaterialsUnlit,
  KHRTextureTransform,
} from "@gltf-transform/extensions";
import type { Vec3 } from "../../bundle/vector.ts";
import { withDefaults } from "../maps/look.ts";
import type { Image, Texture } from "../mesh.ts";
import { alphaMapOf, hasAlpha } from "../sources/cutout.ts";
import { clampToUnit } from "../sources/material.ts";
import type { PictureFile } from "./originals.ts";
import type { Output } from "./output.ts";
import { MapPacker } from "./pack_maps.ts";
import type { Part } from "./parts.ts";
import { decomposed, uvsFor } from "./uv_transform.ts";

/** All that a file may come to use. */
export const EXTENSIONS = [
  EXTTextureWebP,
  KHRMaterialsEmissiveStrength,
  KHRMaterialsTransmission,
  KHRMaterialsUnlit,
  KHRTextureTransform,
];

const { WrapMode, MagFilter, MinFilter } = TextureInfo;
const WRAP_MODES = {
  "repeat": WrapMode.REPEAT,
  "clamp-to-edge": WrapMode.CLAMP_TO_EDGE,
  "mirror-repeat": WrapMode.MIRRORED_REPEAT,
};
const BLUE = 2, ALPHA = 3;

type Slot = "BaseColor" | "MetallicRoughness" | "Normal" | "Occlusion" | "Emissive";

/** Adds materials to a document. Each picture goes in once, as the file that `fileOf` gives. */
export class GlbMaterials {
  readonly #textures = new Map<Image, GltfTexture>();
  readonly #packer = new MapPacker();

  constructor(
    private readonly document: Document,
    private readonly output: Pick<Output, "lose">,
    private readonly fileOf: (image: Image) => PictureFile,
  ) {}

  /** A part's material, and the sets of uvs that it counts on. */
  add(part: Part): { material: GltfMaterial; uvSets: Float32Array[] } {
    const material = this.#withFactors(part);
    const uvSets = [part.uvs, part.secondUvs].filter((set) => !!set);
    const shearedSets = new Map<string, number>();
    for (const [slot, map] of Object.entries(this.#mapsOf(part)) as [Slot, Texture?][]) {
      if (!map) continue;
      material[`set${slot}Texture`](this.#textureOf(map.image));
      const set = map.usesSecondUvs && part.secondUvs ? 1 : 0;
      const info = material[`get${slot}TextureInfo`]()!.setTexCoord(set)
        .setWrapS(WRAP_MODES[map.wrapU]).setWrapT(WRAP_MODES[map.wrapV])
        .setMagFilter(map.isPixelated ? MagFilter.NEAREST : MagFilter.LINEAR)
        .setMinFilter(MinFilter.LINEAR_MIPMAP_LINEAR);
      if (!map.transform) continue;
      const steps = decomposed(map.transform);
      if (steps) {
        const transform = this.document.createExtension(KHRTextureTransform).createTransform()
          .setOffset(steps.offset).setRotation(steps.rotation).setScale(steps.scale);
        info.setExtension(transform.extensionName, transform);
      } else {
        const addSet = (): number => uvSets.push(uvsFor(part, map)) - 1;
        info.setTexCoord(shearedSets.getOrInsertComputed(String([set, map.transform]), addSet));
      }
    }
    return { material, uvSets };
  }

  #withFactors(part: Part): GltfMaterial {
    const { document } = this, source = withDefaults(part.material);
    const { color, opacity, cutoff, emission, transmission } = source;
    if (color.some((value) => value > 1)) this.output.lose("colours above 1");
    const strength = Math.max(1, ...emission);
    const material = document.createMaterial(source.name)
      .setBaseColorFactor([...color.map(clampToUnit) as Vec3, clampToUnit(opacity ?? 1)])
      .setRoughnessFactor(clampToUnit(source.roughness))
      .setMetallicFactor(clampToUnit(source.metalness))
      .setNormalScale(source.normalScale)
      .setOcclusionStrength(clampToUnit(source.occlusionStrength))
      .setEmissiveFactor(emission.map((value) => clampToUnit(value / strength)) as Vec3)
      // Where a format cannot say, back faces are drawn.
      .setDoubleSided(source.doubleSided !== false);
    if (opacity !== undefined) material.setAlphaMode("BLEND");
    else if (cutoff > (source.cutoutMap ? 0 : 1)) {
      material.setAlphaMode("MASK").setAlphaCutoff(cutoff);
    }

    const extensions = source.isUnlit
      ? [document.createExtension(KHRMaterialsUnlit).createUnlit()]
      : [
        strength > 1 && document.createExtension(KHRMaterialsEmissiveStrength)
          .createEmissiveStrength().setEmissiveStrength(strength),
        transmission && document.createExtension(KHRMaterialsTransmission)
          .createTransmission().setTransmissionFactor(clampToUnit(transmission)),
      ];
    for (const it of extensions) if (it) material.setExtension(it.extensionName, it);
    return material;
  }

  #mapsOf(part: Part): Record<Slot, Texture | undefined> {
    const material = withDefaults(part.material);
    const { colorMap, roughnessMap, metalnessMap, opacity } = material;
    const alphaMap = alphaMapOf(material);
    const blendsAlpha = opacity !== undefined && colorMap && hasAlpha(colorMap.image);
    const pack = (base: Texture | undefined, extra: Texture | undefined, channel: number) => {
      if (base && extra && !base.usesSecondUvs !== !extra.usesSecondUvs) {
        this.output.lose(`${channel === ALPHA ? "cut-outs" : "metalness"} on uvs of their own`);
        extra = undefined;
      }
      return (base ?? extra) && this.#packer.pack(part, base, extra, channel);
    };
    return {
      BaseColor: alphaMap || blendsAlpha ? pack(colorMap, alphaMap, ALPHA) : colorMap,
      // A factor of 0 hides whatever its channel holds, so the picture can stay as it is.
      MetallicRoughness: material.metalness === 0 && !metalnessMap
        ? roughnessMap
        : pack(roughnessMap, metalnessMap, BLUE),
      Normal: material.normalMap,
      Occlusion: material.occlusionMap,
      Emissive: material.emissionMap,
    };
  }

  #textureOf(image: Image): GltfTexture {
    return this.#textures.getOrInsertComputed(image, () => {
      const { format, bytes } = this.fileOf(image);
      if (format === "webp") this.document.createExtension(EXTTextureWebP).setRequired(true);
      return this.document.createTexture().setMimeType(`image/${format}`).setImage(bytes);
    });
  }
}
