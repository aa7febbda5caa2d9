// Half-edge collapses, priced by what they change in the pictures. A lesser quadric error is added,
// for what pixels cannot tell: faces that are hidden or tiny, seams, and borders between materials.

import type { Fan } from "../../../collapse/assembly/fan.ts";
import { faceOf, next } from "../../../collapse/assembly/halfedge_mesh.ts";
import { NEVER } from "../../../collapse/assembly/rule.ts";
import { List, NONE } from "../../../kernel/assembly/arrays.ts";
import type { Quadrics } from "../../../kernel/assembly/quadrics.ts";
import { LENGTH_SHARE, Qem } from "../qem.ts";
import { squaredGap } from "../../../kernel/assembly/projection.ts";
import type { Surface } from "../surface.ts";
import type { Pictures } from "./pictures.ts";

/** A vertex with very many edges tries only those that its quadric likes best. */
const MOST_TRIALS = 12;
/** What a pixel costs that one piece takes from another, in pixels of eq. 4. */
const SWAP_SHARE: f64 = 0.5;

export class ViewRule extends Qem {
  /** Until there are some, the quadrics alone decide. */
  pictures: Pictures | null = null;
  /** Eq. 4 for the last choice. */
  change: f64 = 0;
  /** Those round the vertex in hand. */
  private faces: List<i32> = new List<i32>();
  private trials: i32 = 0;
  /** For each vertex, the pictures' part of its last price. */
  private changes: StaticArray<f32> = new StaticArray<f32>(0);

  constructor(surface: Surface, quadrics: Quadrics) {
    super(surface, quadrics);
    this.changes = new StaticArray<f32>(surface.mesh.vertexCount);
  }

  /** The last price stands in for the next, which spares most trials. */
  override guess(fan: Fan): f32 {
    return super.guess(fan) + this.changes[fan.center];
  }

  override choose(fan: Fan): f32 {
    const pictures = this.pictures;
    if (!pictures) return super.choose(fan);
    this.listFaces(fan);
    this.trials = 0;
    this.changes[fan.center] = 0;
    pictures.lift(this.faces);
    const cost = super.choose(fan);
    pictures.endTrial();
    return cost;
  }

  override collapse(fan: Fan): void {
    const pictures = this.pictures, faces = this.faces;
    if (pictures) { for (let i = 0; i < faces.length; i++) pictures.erase(faces.at(i)); }
    super.collapse(fan);
    for (let i = 0; pictures && i < faces.length; i++) {
      if (!this.mesh.isRemoved[faces.at(i)]) pictures.draw(faces.at(i));
    }
  }

  protected override minimize(v: i32, kept: i32): f64 {
    const point = this.mesh.position(kept), weight = this.quadrics.at(this.pair).weight;
    this.point = point;
    return abs(this.quadrics.sumAt(this.pair, point)) +
      LENGTH_SHARE * weight * squaredGap(point, this.mesh.position(v));
  }

  protected override confirm(v: i32, kept: i32, _point: v128, cost: f32, limit: f32): f32 {
    const pictures = this.pictures;
    if (!pictures) return cost;
    if (++this.trials > MOST_TRIALS) return NEVER;
    pictures.measureWith(this.faces, v, kept);
    return this.withChange(pictures, v, cost, limit);
  }

  protected override confirmDrop(v: i32, cost: f32, limit: f32): f32 {
    const pictures = this.pictures;
    if (!pictures) return cost;
    pictures.measure();
    return this.withChange(pictures, v, cost, limit);
  }

  private withChange(pictures: Pictures, v: i32, cost: f32, limit: f32): f32 {
    const seen = f32(pictures.change + SWAP_SHARE * pictures.swapped);
    if (seen + cost < limit) {
      this.change = pictures.change;
      this.changes[v] = seen;
    }
    return seen + cost;
  }

  /** Of a tetrahedron, which can only go as a whole, the far face is listed too. */
  private listFaces(fan: Fan): void {
    const mesh = this.mesh;
    this.faces.length = 0;
    for (let i = 0; i < fan.faceCount; i++) this.faces.push(faceOf(fan.halfedge[i]));
    if (fan.isOpen || fan.faceCount != 3) return;
    const far = mesh.twin[next(fan.halfedge[0])];
    if (far != NONE && mesh.apex(far) == fan.vertex[2]) this.faces.push(faceOf(far));
  }
}
