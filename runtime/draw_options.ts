/** The ways to choose a patch's level. Only `view` and `iso` are bounds. */
export const METRICS: readonly Metric[] = ["view", "iso", "hausdorff", "edge"];
/** How a patch's level is chosen. */
export type Metric = "view" | "iso" | "hausdorff" | "edge";

/** The ways to colour a frame. */
export const SHADINGS: readonly Shading[] = ["full", "plain", "levels", "error", "wire", "weights"];
/** How a frame is coloured. */
export type Shading = "full" | "plain" | "levels" | "error" | "wire" | "weights";

/** What may change from one frame to the next, besides the camera. */
export interface DrawOptions {
  /** The most that a drawn point may lie from its source point, in pixels. Default: the scene's. */
  tolerancePx: number;
  /** Default `view`. */
  metric: Metric;
  /** Default `full`. */
  shading: Shading;
  /** Whether to skip what is outside the view or faces away. Default true. */
  cull: boolean;
  /** Whether to keep the last frame's triangles, to look at them from elsewhere. Default false. */
  freeze: boolean;
}

/** The options that a frame is drawn with unless told otherwise. */
export const DRAW_DEFAULTS: DrawOptions = {
  tolerancePx: 1,
  metric: "view",
  shading: "full",
  cull: true,
  freeze: false,
};

/** Fills in what `given` leaves out, and refuses what cannot be drawn. */
export function checkedOptions(given: Partial<DrawOptions>, sceneTolerancePx: number): DrawOptions {
  const {
    tolerancePx = sceneTolerancePx,
    metric = DRAW_DEFAULTS.metric,
    shading = DRAW_DEFAULTS.shading,
    cull = DRAW_DEFAULTS.cull,
    freeze = DRAW_DEFAULTS.freeze,
  } = given;
  if (!(tolerancePx > 0)) throw new RangeError(`The tolerance must be above 0, not ${tolerancePx}`);
  if (!METRICS.includes(metric)) throw new RangeError(`There is no metric called ${metric}`);
  if (!SHADINGS.includes(shading)) throw new RangeError(`There is no shading called ${shading}`);
  return { tolerancePx, metric, shading, cull, freeze };
}
