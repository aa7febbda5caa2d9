import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { loadVec3 } from "../../kernel/assembly/vec3.ts";
import { squaredGap } from "../../kernel/assembly/projection.ts";

/** The mesh as it was given, with its vertices apart wherever their attributes differ. */
export class Source {
  constructor(
    public positions: StaticArray<f32>,
    private indices: StaticArray<i32>,
    /** For each triangle. Empty if there is one material. */
    private materials: StaticArray<u16>,
  ) {}

  materialOf(triangle: i32): i32 {
    return this.materials.length > 0 ? this.materials[triangle] : 0;
  }

  /** For each corner of a mesh, the nearest vertex of its triangle here: mending may have moved it. */
  verticesAt(mesh: HalfedgeMesh): StaticArray<i32> {
    const positions = this.positions, vertices = new StaticArray<i32>(3 * mesh.faceCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      const first = 3 * mesh.sourceFace[face], a = this.indices[first];
      const b = this.indices[first + 1], c = this.indices[first + 2];
      const atA = loadVec3(positions, a),
        atB = loadVec3(positions, b),
        atC = loadVec3(positions, c);
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const point = mesh.position(mesh.origin[h]), toA = squaredGap(point, atA);
        const toB = squaredGap(point, atB), toC = squaredGap(point, atC);
        vertices[h] = select(a, select(b, c, toB <= toC), i32(toA <= toB) & i32(toA <= toC));
      }
    }
    return vertices;
  }
}
