import { faceOf, HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { filled, gathered, List, NONE } from "../../kernel/assembly/arrays.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";

/** What is left of a mesh, copied and numbered without gaps. Faces and vertices keep their order. */
export class Remainder {
  /** The old numbers of the vertices and the faces. */
  vertices: StaticArray<i32>;
  faces: StaticArray<i32>;
  copy: HalfedgeMesh;

  constructor(mesh: HalfedgeMesh) {
    const count = mesh.facesLeft, faces = new StaticArray<i32>(count);
    const origin = new StaticArray<i32>(3 * count), twin = filled<i32>(3 * count, NONE);
    const left = new List<i32>(count / 2 + 16);
    for (let v = 0; v < mesh.vertexCount; v++) if (!mesh.isGone[v]) left.push(v);

    const scratch = beginScratch(), faceNumbers = new StaticArray<i32>(mesh.faceCount);
    const vertexNumbers = new StaticArray<i32>(mesh.vertexCount);
    for (let v = 0; v < left.length; v++) vertexNumbers[left.at(v)] = v;
    for (let face = 0, number = 0; face < mesh.faceCount; face++) {
      if (mesh.isRemoved[face]) continue;
      faceNumbers[face] = number;
      faces[number++] = face;
    }
    for (let h = 0; h < 3 * count; h++) {
      const old = 3 * faces[faceOf(h)] + h % 3, other = mesh.twin[old];
      origin[h] = vertexNumbers[mesh.origin[old]];
      if (other != NONE) twin[h] = 3 * faceNumbers[faceOf(other)] + other % 3;
    }
    endScratch(scratch);

    const vertices = left.toArray(), positions = gathered<f32>(mesh.positions, vertices, 3);
    const sourceFace = gathered<i32>(mesh.sourceFace, faces, 1);
    this.vertices = vertices;
    this.faces = faces;
    this.copy = new HalfedgeMesh(vertices.length, count, positions, origin, twin, sourceFace);
  }
}
