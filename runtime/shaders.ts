/** The WGSL files that a frame is drawn with. */
import arrange from "../shaders/arrange.wgsl" with { type: "text" };
import atlas from "../shaders/atlas.wgsl" with { type: "text" };
import cull from "../shaders/cull.wgsl" with { type: "text" };
import draw from "../shaders/draw.wgsl" with { type: "text" };
import drawTiers from "../shaders/draw_tiers.wgsl" with { type: "text" };
import enlist from "../shaders/enlist.wgsl" with { type: "text" };
import feedback from "../shaders/feedback.wgsl" with { type: "text" };
import geometry from "../shaders/geometry.wgsl" with { type: "text" };
import lighting from "../shaders/lighting.wgsl" with { type: "text" };
import plan from "../shaders/plan.wgsl" with { type: "text" };
import prefilter from "../shaders/prefilter.wgsl" with { type: "text" };
import records from "../shaders/records.wgsl" with { type: "text" };
import scan from "../shaders/scan.wgsl" with { type: "text" };
import select from "../shaders/select.wgsl" with { type: "text" };
import shadows from "../shaders/shadows.wgsl" with { type: "text" };
import shape from "../shaders/shape.wgsl" with { type: "text" };
import sky from "../shaders/sky.wgsl" with { type: "text" };
import stitch from "../shaders/stitch.wgsl" with { type: "text" };
import tessellate from "../shaders/tessellate.wgsl" with { type: "text" };
import tiles from "../shaders/tiles.wgsl" with { type: "text" };

/** The text of each file in shaders/, by its name less `.wgsl`. */
export const SHADERS = {
  arrange,
  atlas,
  cull,
  draw,
  draw_tiers: drawTiers,
  enlist,
  feedback,
  geometry,
  lighting,
  plan,
  prefilter,
  records,
  scan,
  select,
  shadows,
  shape,
  sky,
  stitch,
  tessellate,
  tiles,
};

/** A file in shaders/. */
export type ShaderName = keyof typeof SHADERS;

/** Those files as they were at the start, or as they have been edited since. */
export type Shaders = Record<ShaderName, string>;
