import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../camera.ts";

/**
 * The camera at `t`, from 0 to 1, on a Catmull-Rom spline through `path`, which holds at least one.
 * The cameras are passed at equal steps of `t`.
 */
export function cameraAlong(path: Camera[], t: number): Camera {
  const last = path.length - 1;
  const along = Math.min(Math.max(t, 0), 1) * last;
  const index = Math.floor(along);
  const s = along - index;
  const [before, from, to, after] = [-1, 0, 1, 2]
    .map((step) => path[Math.min(Math.max(index + step, 0), last)]);
  const spline = (key: "position" | "target") =>
    [0, 1, 2].map((i) => catmullRom(before[key][i], from[key][i], to[key][i], after[key][i], s));
  const position = spline("position") as Vec3;
  const target = spline("target") as Vec3;
  // A path may carry the eye through its target, where it would face nowhere.
  const facesNowhere = target.every((x, i) => x === position[i]);
  return {
    position,
    target: facesNowhere
      ? position.map((x, i) => x + from.target[i] - from.position[i]) as Vec3
      : target,
    // Eased, because a spline could overshoot to an angle that no lens has.
    fov: from.fov + (to.fov - from.fov) * s * s * (3 - 2 * s),
  };
}

/** From `b` at s = 0 to `c` at s = 1, leaving along c - a and arriving along d - b. */
function catmullRom(a: number, b: number, c: number, d: number, s: number): number {
  const [leave, arrive, span] = [(c - a) / 2, (d - b) / 2, c - b];
  return b + s * (leave + s * (3 * span - 2 * leave - arrive + s * (leave + arrive - 2 * span)));
}
