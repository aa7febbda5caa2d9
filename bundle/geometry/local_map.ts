/** The affine map from patch coordinates to space that best fits a few neighbouring vertices. */
import { type Level, patternLevel, sideVertex } from "../level.ts";
import { PATCH_UNIT } from "../pattern.ts";
import { cross, normalize, type Triple, triple } from "./triple.ts";

/** Follows a walk over one level. */
export class LocalMap {
  /** The mean of the vertices, in space and in the patch. */
  readonly center = triple();
  u = 0.5;
  v = 0.5;
  readonly perU = triple();
  readonly perV = triple();
  #level = patternLevel(1);
  #hold = 0.5;

  /**
   * Begins as the base triangle. Each fit holds to the last as if by two more vertices, whose
   * squared distance in the patch is `hold`, so that vertices in a line still give a plane.
   */
  start(level: Level, hold: number): void {
    const p = level.positions, b = 3 * sideVertex(level, 1, 0), c = 3 * sideVertex(level, 2, 0);
    this.#level = level;
    this.#hold = hold;
    for (let k = 0; k < 3; k++) {
      this.perU[k] = (p[b + k] - p[k]) / PATCH_UNIT;
      this.perV[k] = (p[c + k] - p[k]) / PATCH_UNIT;
    }
  }

  /** Fits by least squares, and sets `normal`. */
  fit(vertices: number[], normal: Triple): void {
    const { uvs, positions: p } = this.#level, { center, perU, perV } = this, hold = this.#hold;
    let u = 0, v = 0, x = 0, y = 0, z = 0;
    for (const vertex of vertices) {
      u += uvs[2 * vertex], v += uvs[2 * vertex + 1];
      x += p[3 * vertex], y += p[3 * vertex + 1], z += p[3 * vertex + 2];
    }
    const share = 1 / vertices.length;
    this.u = u *= share, this.v = v *= share;
    center[0] = x *= share, center[1] = y *= share, center[2] = z *= share;

    let uu = hold, uv = 0, vv = hold;
    let xu = hold * perU[0], yu = hold * perU[1], zu = hold * perU[2];
    let xv = hold * perV[0], yv = hold * perV[1], zv = hold * perV[2];
    for (const vertex of vertices) {
      const du = uvs[2 * vertex] - u, dv = uvs[2 * vertex + 1] - v;
      const dx = p[3 * vertex] - x, dy = p[3 * vertex + 1] - y, dz = p[3 * vertex + 2] - z;
      uu += du * du, uv += du * dv, vv += dv * dv;
      xu += du * dx, yu += du * dy, zu += du * dz;
      xv += dv * dx, yv += dv * dy, zv += dv * dz;
    }
    const scale = 1 / (uu * vv - uv * uv);
    perU[0] = (vv * xu - uv * xv) * scale, perV[0] = (uu * xv - uv * xu) * scale;
    perU[1] = (vv * yu - uv * yv) * scale, perV[1] = (uu * yv - uv * yu) * scale;
    perU[2] = (vv * zu - uv * zv) * scale, perV[2] = (uu * zv - uv * zu) * scale;
    cross(normal, perU, perV);
    normalize(normal);
  }
}
