import { List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import { add, cross, dot, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Surface } from "./surface.ts";
import { Walker } from "./walker.ts";

/** Twice the area of an equilateral triangle over the sum of its squared sides, inverted. */
const EQUILATERAL: f32 = 3.4641016;

/** The new mesh while it is made. It starts as a copy of the ground, and its vertices stay on that. */
export class Draft {
  mesh: Surface;
  /** How many of its vertices remain. */
  count: i32;
  walker: Walker;
  /** For each vertex: the ground's face that it sits on, and the way that the ground faces round it. */
  seats: StaticArray<i32>;
  normals: StaticArray<v128>;
  /** For each vertex, about how far the ground that it stands for is from its faces. */
  losses: StaticArray<f32>;
  /** Those of the first `listed` faces that remained when last asked. */
  private faces: List<i32> = new List<i32>();
  private listed: i32 = 0;

  constructor(ground: Surface) {
    const mesh = ground.clone(), count = mesh.vertexCount;
    const seats = new StaticArray<i32>(count), normals = new StaticArray<v128>(count);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      seats[mesh.origin[h]] = faceOf(h);
      normals[mesh.origin[h]] = add(normals[mesh.origin[h]], mesh.areaVector(faceOf(h)));
    }
    for (let v = 0; v < count; v++) normals[v] = normalize(normals[v]);
    this.mesh = mesh;
    this.count = count;
    this.walker = new Walker(ground);
    this.seats = seats;
    this.normals = normals;
    this.losses = new StaticArray<f32>(count);
  }

  /** The faces that remain. Edits do not change the list. */
  liveFaces(): List<i32> {
    const faces = this.faces, count = faces.length;
    faces.length = 0;
    for (let i = 0; i < count; i++) {
      if (this.mesh.origin[3 * faces.at(i)] != NONE) faces.push(faces.at(i));
    }
    for (; this.listed < this.mesh.faceCount; this.listed++) {
      if (this.mesh.origin[3 * this.listed] != NONE) faces.push(this.listed);
    }
    return faces;
  }

  /** Makes room for the vertex that a split has just made. */
  admit(): void {
    const capacity = this.mesh.points.length;
    this.count++;
    if (this.seats.length == capacity) return;
    this.seats = resized<i32>(this.seats, capacity);
    this.normals = resized<v128>(this.normals, capacity);
    this.losses = resized<f32>(this.losses, capacity);
  }

  /** Puts `v` where the walker stands. */
  seat(v: i32): void {
    this.mesh.points[v] = this.walker.point();
    this.mesh.spacing[v] = this.walker.spacing();
    this.seats[v] = this.walker.face;
  }

  /** A triangle as seen from where the ground faces: 1 if equilateral, and below 0 if folded over. */
  shapeOf(a: i32, b: i32, c: i32): f32 {
    const points = this.mesh.points, normals = this.normals;
    const up = add(add(normals[a], normals[b]), normals[c]);
    return shapeSeenFrom(up, points[a], points[b], points[c]);
  }

  /** The worst shape round `v` if `heir` took its place, or as it is if that is `v`. */
  worstShape(v: i32, heir: i32): f32 {
    const mesh = this.mesh, first = mesh.outgoing[v];
    let worst: f32 = 1;
    for (let h = first; h != NONE; h = mesh.around(h, first)) {
      const b = mesh.target(h), c = mesh.apex(h);
      if (b != heir && c != heir) worst = min(worst, this.shapeOf(heir, b, c));
    }
    return worst;
  }

  /** From `point` to the faces round `v`, if `heir` took its place. */
  distanceToFan(point: v128, v: i32, heir: i32): f32 {
    const mesh = this.mesh, first = mesh.outgoing[v], a = sub(mesh.points[heir], point);
    let least = dot(a, a);
    for (let h = first; h != NONE; h = mesh.around(h, first)) {
      const b = sub(mesh.points[mesh.target(h)], point), c = sub(mesh.points[mesh.apex(h)], point);
      least = min(least, squaredDistanceTo(a, b, c));
    }
    return sqrt(least);
  }
}

export function shapeSeenFrom(up: v128, a: v128, b: v128, c: v128): f32 {
  const ab = sub(b, a), bc = sub(c, b), ca = sub(a, c);
  const squares = dot(ab, ab) + dot(bc, bc) + dot(ca, ca);
  return squares > 0 ? EQUILATERAL * dot(cross(ab, bc), normalize(up)) / squares : 0;
}
