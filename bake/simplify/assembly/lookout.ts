// A quadric's error is a mean, which lets a spike sink or a face span a hollow unnoticed. This
// measures how far a collapse would really leave the faces that it makes, both ways.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Witnesses } from "../../collapse/assembly/witnesses.ts";
import { Bvh } from "../../compare/assembly/bvh.ts";
import { Nearest } from "../../compare/assembly/nearest.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import { add, lerp, scale } from "../../kernel/assembly/vec3.ts";
import type { Reference } from "./gaps.ts";

export class Lookout {
  witnesses: Witnesses;
  private onReference: Nearest;
  private farthest: f32 = 0;

  /** The mesh must be a fresh copy. */
  constructor(private mesh: HalfedgeMesh, reference: Reference) {
    const source = reference.mesh, witnesses = new Witnesses(mesh, source.positions);
    const onMesh = new Nearest(new Bvh(mesh.positions, mesh.origin));
    for (let v = 0; v < source.vertexCount; v++) {
      onMesh.distance(source.position(v));
      witnesses.hold(v, onMesh.tree.triangle(onMesh.slot));
    }
    this.witnesses = witnesses;
    this.onReference = new Nearest(reference.tree);
  }

  /** The squared distance if `v` and `kept` met at `place`: at least `floor`, and rough past `limit`. */
  error(v: i32, kept: i32, place: v128, floor: f32, limit: f32): f32 {
    this.farthest = sqrt(f32(this.witnesses.error(v, kept, place, floor, limit)));
    if (this.farthest * this.farthest < limit) {
      this.sample(place);
      this.sampleRound(v, kept, place);
      this.sampleRound(kept, v, place);
    }
    return this.farthest * this.farthest;
  }

  private sampleRound(v: i32, other: i32, place: v128): void {
    const mesh = this.mesh;
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      if (mesh.target(h) == other || mesh.apex(h) == other) continue;
      const end = mesh.position(mesh.target(h));
      this.sample(lerp(place, end, 0.5));
      this.sample(scale(add(add(place, end), mesh.position(mesh.apex(h))), 1.0 / 3));
    }
  }

  private sample(point: v128): void {
    if (this.onReference.guess(point) <= this.farthest) return;
    this.farthest = max(this.farthest, this.onReference.distance(point));
  }
}
