/**
 * The Hausdorff distance between two meshes, by sampling. It errs low, in the peer's favour, and
 * shares no code with `compare`, so that none of ours picks the peer's levels.
 */
import { BufferAttribute, BufferGeometry, Triangle, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import type { Mesh } from "../bake/mesh.ts";

/** A mesh's shape alone. */
export type Triangles = Pick<Mesh, "positions" | "indices">;

/** Each surface is sampled at its vertices, and at about this many points within its triangles. */
const INTERIOR_SAMPLES = 50_000;

/** Indexed triangles that distances can be measured to and from. */
export class Surface {
  readonly #tree: MeshBVH;

  constructor(readonly triangles: Triangles) {
    const { positions, indices } = triangles;
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(positions, 3))
      // The tree reorders the indices that it is given.
      .setIndex(new BufferAttribute(indices.slice(), 1));
    this.#tree = new MeshBVH(geometry);
  }

  /** The furthest that a point of either surface lies from the other. */
  distanceTo(other: Surface): number {
    return other.#furthestFrom(this, this.#furthestFrom(other, 0));
  }

  #furthestFrom(other: Surface, furthest: number): number {
    const hit = { point: new Vector3(), distance: 0, faceIndex: 0 };
    for (const point of this.#samples()) {
      // The search stops at the first triangle near enough to show that this is no new maximum.
      other.#tree.closestPointToPoint(point, hit, furthest);
      furthest = Math.max(furthest, hit.distance);
    }
    return furthest;
  }

  *#samples() {
    const { positions, indices } = this.triangles;
    const point = new Vector3();
    const { a, b, c } = new Triangle();
    for (let i = 0; i < positions.length; i += 3) yield point.fromArray(positions, i);
    // The centres of the upright cells, with each triangle cut into n rows.
    const n = Math.ceil(Math.sqrt(2 * INTERIOR_SAMPLES / (indices.length / 3)));
    for (let i = 0; i < indices.length; i += 3) {
      a.fromArray(positions, 3 * indices[i]);
      b.fromArray(positions, 3 * indices[i + 1]).sub(a).divideScalar(n);
      c.fromArray(positions, 3 * indices[i + 2]).sub(a).divideScalar(n);
      for (let u = 0; u < n; u++) {
        for (let v = 0; u + v < n; v++) {
          yield point.copy(a).addScaledVector(b, u + 1 / 3).addScaledVector(c, v + 1 / 3);
        }
      }
    }
  }
}
