// Borders and seams are lines that should stay where they are. Each of their edges gets a wall, a
// strip that stands on it at right angles to its face, and that counts as surface does.

import { faceOf, type HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import type { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { cross, length, normalize, sub } from "../../kernel/assembly/vec3.ts";
import type { Source } from "./source.ts";
import type { Charts } from "./charts.ts";

/** Walls' heights, in edges of the result. A seam has one on each side. */
const BORDER_HEIGHT: f32 = 1;
const MATERIAL_HEIGHT: f32 = 0.25;
/** Low: where a texture's seam shifts, the picture only slides, and the outline does not change. */
const SEAM_HEIGHT: f32 = 0.01;

export class Lines {
  /** For each vertex, whether any line meets it. */
  holds: StaticArray<bool>;

  /** `grain` is about how long the result's edges will be. */
  constructor(
    private mesh: HalfedgeMesh,
    private source: Source,
    private charts: Charts | null,
    public grain: f32,
  ) {
    this.holds = new StaticArray<bool>(mesh.vertexCount);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      if (!mesh.isBorder(mesh.origin[h]) && !(charts && charts.start.isSplit(mesh.origin[h]))) {
        continue;
      }
      if (this.heightOf(h) > 0) this.holds[mesh.origin[h]] = this.holds[mesh.target(h)] = true;
    }
  }

  /** Of the wall of `h`, in grains: zero off the lines. */
  heightOf(h: i32): f32 {
    const other = this.mesh.twin[h], charts = this.charts, source = this.source;
    if (other == NONE) return BORDER_HEIGHT;
    if (!charts || !charts.isSeam(h)) return 0;
    const triangles = this.mesh.sourceFace;
    const isOneMaterial =
      source.materialOf(triangles[faceOf(h)]) == source.materialOf(triangles[faceOf(other)]);
    return isOneMaterial ? SEAM_HEIGHT : MATERIAL_HEIGHT;
  }

  areaOf(h: i32): f32 {
    const mesh = this.mesh, height = this.heightOf(h);
    if (height == 0) return 0;
    const along = sub(mesh.position(mesh.target(h)), mesh.position(mesh.origin[h]));
    return height * this.grain * length(along);
  }

  normalOf(h: i32): v128 {
    const mesh = this.mesh, from = mesh.position(mesh.origin[h]);
    const along = sub(mesh.position(mesh.target(h)), from);
    return normalize(cross(along, cross(along, sub(mesh.position(mesh.apex(h)), from))));
  }

  addWall(quadrics: Quadrics, slot: i32, h: i32, weight: f64): void {
    if (weight == 0) return;
    quadrics.addPlane(slot, this.normalOf(h), this.mesh.position(this.mesh.origin[h]), weight);
  }

  noteCollapse(v: i32, kept: i32): void {
    if (this.holds[v]) this.holds[kept] = true;
  }
}
