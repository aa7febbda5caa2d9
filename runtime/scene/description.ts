import type { Camera } from "../camera.ts";
import type { Instance } from "../instance.ts";
import type { Environment, Light } from "../light/rig.ts";

/** How a scene asks for one asset to be baked. What it leaves out is the baker's to choose. */
export interface BakeRequest {
  patches?: number;
  layout?: "default" | "paper";
  quality?: "draft" | "standard" | "best";
  simplifier?: "uniform" | "slide" | "qem" | "ltm" | "voluv" | "full";
  refit?: boolean;
}

/** A mesh file or a bundle. A displacement map moves its surface by up to `height`. */
export interface FileAsset {
  source: string;
  displacement?: string;
  height?: number;
  color?: string;
}

/** Terrain from a picture of heights, `size` wide along x and z. */
export interface HeightmapAsset {
  heightmap: string;
  encoding?: "gray" | "terrain-rgb";
  size?: [number, number];
  height?: number;
  color?: string;
}

/** A model made from a seed. */
export interface GeneratedAsset {
  generator: string;
  seed?: number;
}

/** Where a model comes from. Paths are as written, so relative to the scene file. */
export type AssetDescription = (FileAsset | HeightmapAsset | GeneratedAsset) & {
  bake?: BakeRequest;
  /** Each of its instances has this too. */
  maxWeight?: number;
};

/** An environment whose picture is still a path. */
export type EnvironmentDescription = Omit<Environment, "panorama"> & { picture?: string };

/** A checked scene file, with its grids laid out. */
export interface SceneDescription {
  assets: Map<string, AssetDescription>;
  /** At least one. */
  instances: Instance[];
  camera?: Camera;
  /** At least one camera, for `cameraAlong`. */
  cameraPath?: Camera[];
  /** The only places that the scene is seen from. */
  viewpoints?: Camera[];
  lights: Light[];
  environment: EnvironmentDescription;
  tolerancePx: number;
}
