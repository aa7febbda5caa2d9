/** The flags and the help that `view`, `render` and `bench` have in common. */
import { type DrawOptions, METRICS, SHADINGS } from "../runtime/draw_options.ts";
import { RENDERER_DEFAULTS } from "../runtime/scene_renderer.ts";
import { BAKE_FLAGS } from "./bake_flags.ts";
import { choice, number, pair, POSITIVE, toggle, upTo, type Values } from "./flags.ts";

/** In pixels. */
export const DEFAULT_SIZE: [number, number] = [1920, 1140];
/** The device sets the real limit. */
const MAX_SIDE = 1 << 16;

/** What may stand for a scene, as help. */
export const SCENE_HELP = `\
SCENE is a scene file (.json) or one model: a mesh (.glb .gltf .obj .ply .stl), a bundle
(.tess, or its URL), a heightmap (.png .jpg .webp) or a generator's name, such as asteroid.
Models are baked on demand into a cache. Flags win over what the scene says.`;

/** The flags of every command that draws. */
export const DRAW_FLAGS = {
  size: pair("WxH", upTo(MAX_SIDE), `in pixels. Default: ${DEFAULT_SIZE.join("x")}`),
  tolerance: number("PX", POSITIVE, "the error allowed on screen. Default: the scene's, or 1"),
  metric: choice(METRICS, "how levels are chosen; view and iso are bounds. Default: view"),
  shading: choice(SHADINGS, "Default: full"),
  "no-cull": toggle("also draw what is out of view or faces away"),
  budget: number(
    "MIB",
    POSITIVE,
    `GPU memory for the models. Default: ${RENDERER_DEFAULTS.budgetMiB}`,
  ),
  ...BAKE_FLAGS,
};

/** The draw options that the flags give. The others are undefined. */
export function drawOptionsFrom(values: Values<typeof DRAW_FLAGS>): Partial<DrawOptions> {
  const { tolerance: tolerancePx, metric, shading } = values;
  return { tolerancePx, metric, shading, cull: !values["no-cull"] };
}
