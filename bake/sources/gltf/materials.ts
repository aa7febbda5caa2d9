import {
  type GLTF,
  type Material as GltfMaterial,
  type Root,
  type Texture as GltfTexture,
  TextureInfo,
} from "@gltf-transform/core";
import type { PBRSpecularGlossiness, Transform } from "@gltf-transform/extensions";
import type { Image, Material, Texture, Wrap } from "../../mesh.ts";
import { orWarn, readCompanion } from "../companion.ts";
import { decodeImage } from "../images/decode.ts";
import type { SourceIo } from "../source.ts";
import { fileNameOf, isDataUri } from "./container.ts";

/** Which of a primitive's uv sets a texture is read through, and how that is transformed first. */
export interface UvMapping {
  set: number;
  /** The two rows of an affine map. */
  matrix: number[];
}

/** The first uv set, as it is. */
const PLAIN_MAPPING: UvMapping = { set: 0, matrix: [1, 0, 0, 0, 1, 0] };

/** What must be baked into the uvs of a primitive that wears `material`. */
export function uvMappingOf(material: GltfMaterial | null): UvMapping {
  return mappingOf(material && (baseColorOf(material).info ?? material.getNormalTextureInfo()));
}

/** Converts a file's materials on demand, so that only the pictures in use are read, and once. */
export class MaterialLoader {
  readonly #images = new Map<GltfTexture, Image | undefined>();

  constructor(
    private readonly root: Root,
    private readonly json: GLTF.IGLTF,
    private readonly path: string,
    private readonly io: SourceIo,
  ) {}

  async load(source: GltfMaterial): Promise<Material> {
    const { factor: [red, green, blue], texture, info } = baseColorOf(source);
    const material: Material = { color: [red, green, blue], doubleSided: source.getDoubleSided() };
    material.colorMap = await this.#texture(texture, info);

    // A mesh has one uv for each vertex, so both maps must be laid alike.
    const normalInfo = source.getNormalTextureInfo();
    const mapping = uvMappingOf(source);
    if (normalInfo && JSON.stringify(mappingOf(normalInfo)) !== JSON.stringify(mapping)) {
      this.io.warn(
        `${this.path}: material ${this.root.listMaterials().indexOf(source)} lays its normal map ` +
          "differently from its colour map. It is read without the normal map.",
      );
    } else if (normalInfo) {
      material.normalMap = await this.#texture(source.getNormalTexture(), normalInfo);
      material.normalScale = source.getNormalScale();
    }
    return material;
  }

  async #texture(
    texture: GltfTexture | null,
    info: TextureInfo | null,
  ): Promise<Texture | undefined> {
    if (!texture || !info) return;
    if (!this.#images.has(texture)) {
      this.#images.set(texture, await orWarn(this.#decode(texture), this.path, this.io));
    }
    const image = this.#images.get(texture);
    return image && { image, wrapU: wrapOf(info.getWrapS()), wrapV: wrapOf(info.getWrapT()) };
  }

  async #decode(texture: GltfTexture): Promise<Image> {
    const index = this.root.listTextures().indexOf(texture);
    const { uri } = this.json.images![index];
    const { bytes, path } = uri && !isDataUri(uri)
      ? await readCompanion(this.path, fileNameOf(uri, this.path), this.io)
      : { bytes: texture.getImage()!, path: `image ${index} of ${this.path}` };
    return await decodeImage(bytes, path, this.io);
  }
}

/** Older files keep their colour in the specular-glossiness extension. */
function baseColorOf(material: GltfMaterial) {
  const old = material.getExtension<PBRSpecularGlossiness>("KHR_materials_pbrSpecularGlossiness");
  return {
    factor: old ? old.getDiffuseFactor() : material.getBaseColorFactor(),
    texture: old ? old.getDiffuseTexture() : material.getBaseColorTexture(),
    info: old ? old.getDiffuseTextureInfo() : material.getBaseColorTextureInfo(),
  };
}

function mappingOf(info: TextureInfo | null): UvMapping {
  if (!info) return PLAIN_MAPPING;
  const transform = info.getExtension<Transform>("KHR_texture_transform");
  if (!transform) return { ...PLAIN_MAPPING, set: info.getTexCoord() };
  const [u, v] = transform.getOffset(), [scaleU, scaleV] = transform.getScale();
  const cos = Math.cos(transform.getRotation()), sin = Math.sin(transform.getRotation());
  return {
    set: transform.getTexCoord() ?? info.getTexCoord(),
    matrix: [cos * scaleU, sin * scaleV, u, -sin * scaleU, cos * scaleV, v],
  };
}

function wrapOf(mode: GLTF.TextureWrapMode): Wrap {
  if (mode === TextureInfo.WrapMode.CLAMP_TO_EDGE) return "clamp-to-edge";
  return mode === TextureInfo.WrapMode.MIRRORED_REPEAT ? "mirror-repeat" : "repeat";
}
