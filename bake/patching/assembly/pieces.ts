// Gathers the cut triangles into the arrays of a PatchedSurface: see ../patched_surface.ts.

import { Buckets, filled, List, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { lerp, loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import { minus, wedge } from "../../kernel/assembly/complex.ts";
import type { Tiling } from "./tiling.ts";

/** How far rounding may take a piece's area, folded parts included, from the unit triangle's. */
const AREA_SLACK: f64 = 1e-8;

export class Pieces {
  sideSegments: StaticArray<i32>;
  firstVertex: StaticArray<i32>;
  firstTriangle: StaticArray<i32>;
  indices: StaticArray<i32>;
  sourceTriangles: StaticArray<i32>;
  uvs: List<v128>;
  positions!: StaticArray<f32>;
  /** For each vertex, the two of the mesh that it lies between, and how far from the first. */
  anchors!: StaticArray<i32>;
  fractions!: StaticArray<f32>;
  /** NONE, or the face with the worst fold in a piece that does not tile its patch. */
  foldedFace: i32 = NONE;
  private nodes: List<i32>;
  /** Where each node was last put in `nodes`. */
  private slotOf: StaticArray<i32>;

  constructor(private tiling: Tiling) {
    const patchCount = tiling.layout.domain.patchCount, patches = tiling.cutter.patch;
    // Those that were merged away go to a bucket past the last.
    for (let t = 0; t < patches.length; t++) {
      if (tiling.isMergedAway(t)) patches.values[t] = patchCount;
    }
    const byPatch = new Buckets(patches.values, patches.length, patchCount + 1);
    const triangleCount = byPatch.first[patchCount], nodeCount = tiling.side.length;
    const capacity = nodeCount + tiling.crossings.side.length + 3 * patchCount;
    this.sideSegments = new StaticArray<i32>(3 * patchCount);
    this.firstVertex = new StaticArray<i32>(patchCount + 1);
    this.firstTriangle = resized<i32>(byPatch.first, patchCount + 1);
    this.indices = new StaticArray<i32>(3 * triangleCount);
    this.sourceTriangles = new StaticArray<i32>(triangleCount);
    this.uvs = new List<v128>(capacity);
    this.nodes = new List<i32>(capacity);
    this.slotOf = filled<i32>(nodeCount, NONE);
    for (let patch = 0; patch < patchCount; patch++) {
      this.addOutline(patch);
      this.addTriangles(patch, byPatch.items);
      this.firstVertex[patch + 1] = this.nodes.length;
    }
    this.placeNodes();
  }

  private placeNodes(): void {
    const mesh = this.tiling.layout.mesh, crossings = this.tiling.crossings;
    this.positions = new StaticArray<f32>(3 * this.nodes.length);
    this.anchors = new StaticArray<i32>(2 * this.nodes.length);
    this.fractions = new StaticArray<f32>(this.nodes.length);
    for (let i = 0; i < this.nodes.length; i++) {
      let from = this.nodes.at(i), to = from;
      const c = from - mesh.vertexCount;
      if (c >= 0) {
        from = mesh.origin[crossings.halfedge.at(c)];
        to = mesh.target(crossings.halfedge.at(c));
        this.fractions[i] = f32(crossings.edgeFraction.at(c));
      }
      this.anchors[2 * i] = from;
      this.anchors[2 * i + 1] = to;
      const a = loadVec3(mesh.positions, from), b = loadVec3(mesh.positions, to);
      storeVec3(this.positions, i, lerp(a, b, this.fractions[i]));
    }
  }

  private addOutline(patch: i32): void {
    const tiling = this.tiling;
    for (let side = 3 * patch; side < 3 * patch + 3; side++) {
      const lower = tiling.lower(side), first = this.nodes.length;
      const onward = side == lower ? tiling.later : tiling.earlier;
      let node = tiling.firstOnSide[lower];
      while (side != lower && node != NONE && tiling.later[node] != NONE) node = tiling.later[node];
      this.addNode(patch, tiling.layout.cornerVertex[side]);
      for (; node != NONE; node = onward[node]) this.addNode(patch, node);
      this.sideSegments[side] = this.nodes.length - first;
    }
  }

  private addTriangles(patch: i32, order: StaticArray<i32>): void {
    const cutter = this.tiling.cutter, first = this.firstVertex[patch];
    let sum: f64 = 0, least = Infinity, worstFace = NONE;
    for (let t = this.firstTriangle[patch]; t < this.firstTriangle[patch + 1]; t++) {
      for (let k = 0; k < 3; k++) {
        const node = cutter.nodes.at(3 * order[t] + k);
        if (this.slotOf[node] < first) this.addNode(patch, node);
        this.indices[3 * t + k] = this.slotOf[node] - first;
      }
      const face = cutter.face.at(order[t]), a = this.uvs.at(first + this.indices[3 * t]);
      this.sourceTriangles[t] = this.tiling.layout.mesh.sourceFace[face];
      const b = this.uvs.at(first + this.indices[3 * t + 1]);
      const c = this.uvs.at(first + this.indices[3 * t + 2]);
      const doubleArea = wedge(minus(b, a), minus(c, a));
      sum += abs(doubleArea);
      if (doubleArea >= least) continue;
      least = doubleArea;
      worstFace = face;
    }
    if (!(abs(sum - 1) < AREA_SLACK)) this.foldedFace = max(worstFace, 0);
  }

  private addNode(patch: i32, node: i32): void {
    this.slotOf[node] = this.nodes.length;
    this.nodes.push(node);
    this.uvs.push(this.tiling.uvIn(patch, node));
  }
}
