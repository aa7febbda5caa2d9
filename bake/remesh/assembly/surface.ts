import { type List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { add, cross, length, scale, sub } from "../../kernel/assembly/vec3.ts";
import { next, previous } from "../../collapse/assembly/halfedge_mesh.ts";

/**
 * An oriented manifold that can be refined, coarsened and flipped. No edit changes its topology.
 * Its lines are its borders and creases: chains of edges that remeshing must follow.
 */
export class Surface {
  vertexCount: i32 = 0;
  faceCount: i32 = 0;

  points: StaticArray<v128> = new StaticArray<v128>(0);
  /** For each vertex, how long the new mesh's edges should be there. */
  spacing: StaticArray<f32> = new StaticArray<f32>(0);
  /** A halfedge that leaves the vertex: on a border, the one along it. NONE once it is removed. */
  outgoing: StaticArray<i32> = new StaticArray<i32>(0);

  /** For each halfedge. A removed face's have no origin. */
  origin: StaticArray<i32> = new StaticArray<i32>(0);
  twin: StaticArray<i32> = new StaticArray<i32>(0);
  line: StaticArray<i32> = new StaticArray<i32>(0);
  /** For each face, the source's triangle that it came from. */
  source: StaticArray<i32> = new StaticArray<i32>(0);

  reserve(vertices: i32, faces: i32): void {
    if (vertices > this.points.length) {
      this.points = resized<v128>(this.points, vertices);
      this.spacing = resized<f32>(this.spacing, vertices);
      this.outgoing = resized<i32>(this.outgoing, vertices);
    }
    if (faces > this.source.length) {
      this.origin = resized<i32>(this.origin, 3 * faces);
      this.twin = resized<i32>(this.twin, 3 * faces);
      this.line = resized<i32>(this.line, 3 * faces);
      this.source = resized<i32>(this.source, faces);
    }
  }

  clone(): Surface {
    const copy = new Surface();
    copy.vertexCount = this.vertexCount;
    copy.faceCount = this.faceCount;
    copy.points = resized<v128>(this.points, this.vertexCount);
    copy.spacing = resized<f32>(this.spacing, this.vertexCount);
    copy.outgoing = resized<i32>(this.outgoing, this.vertexCount);
    copy.origin = resized<i32>(this.origin, 3 * this.faceCount);
    copy.twin = resized<i32>(this.twin, 3 * this.faceCount);
    copy.line = resized<i32>(this.line, 3 * this.faceCount);
    copy.source = resized<i32>(this.source, this.faceCount);
    return copy;
  }

  @inline
  target(h: i32): i32 {
    return this.origin[next(h)];
  }

  /** The vertex across the face from `h`. */
  @inline
  apex(h: i32): i32 {
    return this.origin[previous(h)];
  }

  @inline
  otherEnd(h: i32, v: i32): i32 {
    return this.origin[h] + this.target(h) - v;
  }

  /** Where `h` starts. */
  @inline
  at(h: i32): v128 {
    return this.points[this.origin[h]];
  }

  @inline
  isBorder(v: i32): bool {
    return this.twin[this.outgoing[v]] == NONE;
  }

  /** True of one halfedge of each edge that remains. */
  @inline
  isEdge(h: i32): bool {
    return this.origin[h] != NONE && this.twin[h] < h;
  }

  /** The halfedge after `h` round its origin, or NONE at a border or on coming back to `first`. */
  @inline
  around(h: i32, first: i32): i32 {
    const after = this.twin[previous(h)];
    return after == first ? NONE : after;
  }

  /** A halfedge of each edge at `v`. All leave it, but the last of a border vertex. */
  spokesOf(v: i32, spokes: List<i32>): List<i32> {
    const first = this.outgoing[v];
    spokes.length = 0;
    for (let h = first; h != NONE; h = this.around(h, first)) spokes.push(h);
    if (this.twin[first] == NONE) spokes.push(previous(spokes.at(spokes.length - 1)));
    return spokes;
  }

  lengthOf(h: i32): f32 {
    return length(sub(this.at(next(h)), this.at(h)));
  }

  spacingAlong(h: i32): f32 {
    return 0.5 * (this.spacing[this.origin[h]] + this.spacing[this.target(h)]);
  }

  /** An edge's length, in spacings. */
  spanOf(h: i32): f32 {
    return this.lengthOf(h) / this.spacingAlong(h);
  }

  /** A face's normal, as long as its area. */
  areaVector(face: i32): v128 {
    const a = this.at(3 * face);
    return scale(cross(sub(this.at(3 * face + 1), a), sub(this.at(3 * face + 2), a)), 0.5);
  }

  centroid(face: i32): v128 {
    return scale(
      add(add(this.at(3 * face), this.at(3 * face + 1)), this.at(3 * face + 2)),
      1.0 / 3,
    );
  }

  spacingOver(face: i32): f32 {
    return (2 * this.spacingAlong(3 * face) + this.spacing[this.apex(3 * face)]) / 3;
  }
}
