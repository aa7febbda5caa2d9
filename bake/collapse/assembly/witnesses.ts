// A quadric's error is a mean over planes, so it lets a thin feature such as a finger sink into its
// neighbours, and those patches then need fine levels from far away. For the last collapses each
// removed vertex stays on as a witness, held by its nearest face, and the farthest one adds to
// the error.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import { loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf, type HalfedgeMesh } from "./halfedge_mesh.ts";

export class Witnesses {
  private points: StaticArray<f32>;
  /** A linked list of vertices for each face. */
  private first: StaticArray<i32>;
  private next: StaticArray<i32>;
  private movesKept: bool;
  /** For the collapse in hand: the faces that it leaves, and the witnesses that it disturbs. */
  private faces: List<i32> = new List<i32>();
  private disturbed: List<i32> = new List<i32>();

  /**
   * With `given` points, those are the witnesses, and collapses move both ends of their edge. Each
   * must be given to a face to `hold`.
   */
  constructor(private mesh: HalfedgeMesh, given: StaticArray<f32> | null) {
    const points = given ? given : mesh.positions;
    this.points = points;
    this.movesKept = given != null;
    this.first = filled<i32>(mesh.faceCount, NONE);
    this.next = new StaticArray<i32>(points.length / 3);
  }

  hold(witness: i32, face: i32): void {
    this.next[witness] = this.first[face];
    this.first[face] = witness;
  }

  /**
   * How far the farthest witness would be left, squared, if `v` and `kept` met at `place`. It is at
   * least `floor`, and gives up once that passes `limit`.
   */
  error(v: i32, kept: i32, place: v128, floor: f32, limit: f64): f64 {
    this.gather(v, kept);
    const faces = this.faces;
    let most = floor, j = 0;
    for (let i = 0; i < this.disturbed.length && most < limit; i++) {
      let least = f32.MAX_VALUE;
      // Witnesses come face by face, so the face that let the last one off is tried first.
      for (let tries = faces.length; tries > 0; tries--) {
        least = min(least, this.distance(this.disturbed.at(i), faces.at(j), place));
        if (least <= most) break;
        j = select(0, j + 1, j + 1 == faces.length);
      }
      most = max(most, least);
    }
    return most;
  }

  /** Hands on the witnesses round the edge, and its ends. Call it just before the collapse. */
  noteCollapse(v: i32, kept: i32, place: v128): void {
    this.gather(v, kept);
    for (let j = 0; j < this.faces.length; j++) this.first[faceOf(this.faces.at(j))] = NONE;
    for (let i = 0; i < this.disturbed.length; i++) {
      const witness = this.disturbed.at(i);
      let nearest = faceOf(this.faces.at(0)), least = f32.MAX_VALUE;
      for (let j = 0; j < this.faces.length; j++) {
        const distance = this.distance(witness, this.faces.at(j), place);
        if (distance >= least) continue;
        least = distance;
        nearest = faceOf(this.faces.at(j));
      }
      this.hold(witness, nearest);
    }
  }

  private gather(v: i32, kept: i32): void {
    this.faces.length = 0;
    this.disturbed.length = 0;
    this.gatherRound(v, kept, true);
    if (this.movesKept) this.gatherRound(kept, v, false);
  }

  private gatherRound(v: i32, other: i32, takesEdgeFaces: bool): void {
    const mesh = this.mesh;
    if (!this.movesKept) this.disturbed.push(v);
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      if (mesh.target(h) != other && mesh.apex(h) != other) this.faces.push(h);
      else if (!takesEdgeFaces) continue;
      for (let w = this.first[faceOf(h)]; w != NONE; w = this.next[w]) this.disturbed.push(w);
    }
  }

  /** To the face of `h`, once the origin of `h` has moved to `place`. */
  private distance(witness: i32, h: i32, place: v128): f32 {
    const mesh = this.mesh, point = loadVec3(this.points, witness);
    return squaredDistanceTo(
      sub(place, point),
      sub(mesh.position(mesh.target(h)), point),
      sub(mesh.position(mesh.apex(h)), point),
    );
  }
}
