// A quadric's error is a mean over planes, so it lets a thin feature such as a finger sink into its
// neighbours, and those patches then need fine levels from far away. For the last collapses each
// removed vertex stays on as a witness, held by its nearest face, and the farthest one adds to
// the error.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import { loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf, type HalfedgeMesh } from "./halfedge_mesh.ts";

export class Witnesses {
  /** A linked list of vertices for each face. */
  private first: StaticArray<i32>;
  private next: StaticArray<i32>;
  /** For the collapse in hand: the faces that it leaves, and the witnesses that it disturbs. */
  private faces: List<i32> = new List<i32>();
  private disturbed: List<i32> = new List<i32>();

  constructor(private mesh: HalfedgeMesh) {
    this.first = filled<i32>(mesh.faceCount, NONE);
    this.next = new StaticArray<i32>(mesh.vertexCount);
  }

  /** How far the farthest witness would be left, squared. It gives up once that passes `limit`. */
  error(v: i32, kept: i32, limit: f64): f64 {
    this.gather(v, kept);
    let most: f32 = 0;
    for (let i = 0; i < this.disturbed.length && most < limit; i++) {
      let least = f32.MAX_VALUE;
      for (let j = 0; j < this.faces.length && least > most; j++) {
        least = min(least, this.distance(this.disturbed.at(i), this.faces.at(j), kept));
      }
      most = max(most, least);
    }
    return most;
  }

  /** Hands on the witnesses round `v`, and `v` itself. Call it just before the collapse. */
  noteCollapse(v: i32, kept: i32): void {
    this.gather(v, kept);
    for (let j = 0; j < this.faces.length; j++) this.first[faceOf(this.faces.at(j))] = NONE;
    for (let i = 0; i < this.disturbed.length; i++) {
      const witness = this.disturbed.at(i);
      let nearest = faceOf(this.faces.at(0)), least = f32.MAX_VALUE;
      for (let j = 0; j < this.faces.length; j++) {
        const distance = this.distance(witness, this.faces.at(j), kept);
        if (distance >= least) continue;
        least = distance;
        nearest = faceOf(this.faces.at(j));
      }
      this.next[witness] = this.first[nearest];
      this.first[nearest] = witness;
    }
  }

  private gather(v: i32, kept: i32): void {
    const mesh = this.mesh;
    this.faces.length = 0;
    this.disturbed.length = 0;
    this.disturbed.push(v);
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      if (mesh.target(h) != kept && mesh.apex(h) != kept) this.faces.push(h);
      for (let w = this.first[faceOf(h)]; w != NONE; w = this.next[w]) this.disturbed.push(w);
    }
  }

  /** To the face of `h`, once the origin of `h` has moved to `kept`. */
  private distance(witness: i32, h: i32, kept: i32): f32 {
    const mesh = this.mesh, point = loadVec3(mesh.positions, witness);
    return squaredDistanceTo(
      sub(loadVec3(mesh.positions, kept), point),
      sub(loadVec3(mesh.positions, mesh.target(h)), point),
      sub(loadVec3(mesh.positions, mesh.apex(h)), point),
    );
  }
}
