import { NONE, resized } from "../../kernel/assembly/arrays.ts";
import { type HalfedgeMesh, previous } from "./halfedge_mesh.ts";

/** The faces round one vertex, walked once. Face i lies between neighbours i and i + 1. */
export class Fan {
  center: i32 = 0;
  faceCount: i32 = 0;
  /** On a border. Otherwise the last neighbour repeats the first. */
  isOpen: bool = false;
  /** For each neighbour: the halfedge to it, or from it at the end of an open fan. */
  halfedge: StaticArray<i32> = new StaticArray<i32>(16);
  vertex: StaticArray<i32> = new StaticArray<i32>(16);

  get neighborCount(): i32 {
    return this.faceCount + i32(this.isOpen);
  }

  /** Goes round the origin of `first`, which on a border must be its `outgoing`. */
  gather(mesh: HalfedgeMesh, first: i32): void {
    let count = 0, h = first, back = NONE;
    do {
      if (count + 2 > this.halfedge.length) this.grow();
      this.halfedge[count] = h;
      this.vertex[count++] = mesh.target(h);
      back = previous(h);
      h = mesh.twin[back];
    } while (h != first && h != NONE);
    this.halfedge[count] = back;
    this.vertex[count] = mesh.origin[back];
    this.center = mesh.origin[first];
    this.faceCount = count;
    this.isOpen = h == NONE;
  }

  private grow(): void {
    this.halfedge = resized<i32>(this.halfedge, 2 * this.halfedge.length);
    this.vertex = resized<i32>(this.vertex, 2 * this.vertex.length);
  }
}
