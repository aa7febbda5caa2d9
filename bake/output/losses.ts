import { withDefaults } from "../maps/look.ts";
import { type Material, MATERIAL_DEFAULTS, texturesOf } from "../mesh.ts";
import type { Output } from "./output.ts";

/** What some format cannot hold, by its name in a warning, and whether a material has it. */
const FEATURES = {
  "material names": (it) => it.name,
  "normal maps": (it) => it.normalMap,
  "occlusion maps": (it) => it.occlusionMap,
  "roughness": (it) => it.roughnessMap || it.roughness !== MATERIAL_DEFAULTS.roughness,
  "metalness": (it) => it.metalness,
  "emission": (it) => it.emission.some(Boolean),
  "transparency": (it) => it.cutoff || it.opacity !== undefined,
  "transmission": (it) => it.transmission,
  "unlit materials": (it) => it.isUnlit,
  "one-sided materials": (it) => it.doubleSided === false,
  "colours above 1": (it) => it.color.some((value) => value > 1),
  "pixelated maps": (it) => texturesOf(it).some((map) => map.isPixelated),
  "wrap modes": ({ colorMap: map }) => map && (map.wrapU !== "repeat" || map.wrapV !== "repeat"),
  "mirrored or mixed wrap modes": (it) =>
    texturesOf(it).some(({ wrapU, wrapV }) => wrapU !== wrapV || wrapU === "mirror-repeat"),
} satisfies Record<string, (material: ReturnType<typeof withDefaults>) => unknown>;

export type Feature = keyof typeof FEATURES;

/** Tells `output` of each of `features` that the material has. */
export function noteLosses(material: Material, features: Feature[], output: Output): void {
  const whole = withDefaults(material);
  for (const feature of features) if (FEATURES[feature](whole)) output.lose(feature);
}
