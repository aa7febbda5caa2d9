// The link condition (Dey et al. 1999): an edge collapses without changing a manifold's topology
// exactly when its ends share no neighbours but the edge's apexes.

import { NONE } from "../../kernel/assembly/arrays.ts";
import type { Fan } from "./fan.ts";
import { type HalfedgeMesh, next, previous } from "./halfedge_mesh.ts";

/** What stands in the way of a collapse. */
export enum Obstacle {
  Clear,
  /** The edge is on one loop of three that is no face: round a hole, a handle or a neck. */
  Loop,
  /** The part is as small as a part can be. */
  LastFaces,
  Tangle,
}

export class Link {
  /** After a test: the faces round the end that is kept, now and after the collapse. */
  keptFaces: i32 = 0;
  facesAfter: i32 = 0;
  /** The third corner of a loop. */
  third: i32 = NONE;
  private marks: StaticArray<i32>;
  private mark: i32 = 0;

  constructor(private mesh: HalfedgeMesh) {
    this.marks = new StaticArray<i32>(mesh.vertexCount);
  }

  /** For collapsing the fan's centre along `edge`, which on a border must run along it. */
  test(fan: Fan, edge: i32): Obstacle {
    const mesh = this.mesh, marks = this.marks, other = mesh.twin[edge];
    const kept = mesh.otherEnd(edge, fan.center);
    const left = mesh.apex(edge), right = other == NONE ? NONE : mesh.apex(other);
    const ahead = mesh.twin[next(edge)], behind = mesh.twin[previous(edge)];
    if (other == NONE && ahead == NONE && behind == NONE) return Obstacle.LastFaces;
    if (left == right) {
      const isPillow = ahead == previous(other) && behind == next(other);
      return isPillow ? Obstacle.LastFaces : Obstacle.Tangle;
    }

    const mark = ++this.mark, faces = fan.faceCount, vertex = fan.vertex;
    let facesOnEdge = 0;
    for (let i = 0; i < faces; i++) {
      marks[vertex[i]] = mark;
      facesOnEdge += i32(vertex[i] == kept) | i32(vertex[i + 1] == kept);
    }
    marks[vertex[faces]] = mark;
    const edgeFaces = other == NONE ? 1 : 2;
    if (facesOnEdge != edgeFaces) return Obstacle.Tangle;

    let shared = 0, sum = 0, keptFaces = 0;
    for (let first = mesh.outgoing[kept], h = first; h != NONE; h = mesh.around(h, first)) {
      const isShared = marks[mesh.target(h)] == mark;
      shared += i32(isShared);
      sum += select(mesh.target(h), 0, isShared);
      if (mesh.twin[previous(h)] == NONE && marks[mesh.apex(h)] == mark) {
        shared++;
        sum += mesh.apex(h);
      }
      keptFaces++;
    }
    this.keptFaces = keptFaces;
    this.facesAfter = faces + keptFaces - 2 * edgeFaces;
    if (shared == edgeFaces) {
      const wasTetrahedron = this.facesAfter <= 2 && !mesh.isBorder(kept);
      return wasTetrahedron ? Obstacle.LastFaces : Obstacle.Clear;
    }
    this.third = sum - left - max(right, 0);
    const isLoop = shared == edgeFaces + 1 && this.third != left && this.third != right;
    return isLoop ? Obstacle.Loop : Obstacle.Tangle;
  }
}
