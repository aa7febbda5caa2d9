import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { add, dot, normalize, storeVec3, vec3 } from "../../kernel/assembly/vec3.ts";
import { faceOf, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Draft } from "./draft.ts";
import type { Surface } from "./surface.ts";

/** A line is shaded as a crease where its faces meet at over 30 degrees. */
const SMOOTH: f32 = 0.866;

/** The finished mesh as a file holds it: a vertex on creases has a copy for each side. */
export class Wedges {
  positions: StaticArray<f32>;
  normals: StaticArray<f32>;
  indices: StaticArray<i32>;
  /** For each wedge, the ground's face that it sits on. */
  private seats: StaticArray<i32>;
  /** The source's triangle under each wedge, and under the middle of each face. */
  vertexSources: StaticArray<i32>;
  faceSources: StaticArray<i32>;

  constructor(draft: Draft) {
    const mesh = draft.mesh, faces = draft.liveFaces();
    const wedgeOf = filled<i32>(3 * mesh.faceCount, NONE), indices = new List<i32>();
    const vertices = new List<i32>(), sums = new List<v128>();
    for (let i = 0; i < 3 * faces.length; i++) {
      const first = 3 * faces.at(i / 3) + i % 3;
      if (wedgeOf[first] == NONE) {
        let h = first, sum = f32x4.splat(0);
        while (isSmooth(mesh, h) && next(mesh.twin[h]) != first) h = next(mesh.twin[h]);
        for (; wedgeOf[h] == NONE; h = mesh.twin[previous(h)]) {
          wedgeOf[h] = vertices.length;
          sum = add(sum, mesh.areaVector(faceOf(h)));
          if (!isSmooth(mesh, previous(h))) break;
        }
        vertices.push(mesh.origin[first]);
        sums.push(normalize(sum));
      }
      indices.push(wedgeOf[first]);
    }

    const count = vertices.length, seats = new StaticArray<i32>(count);
    const positions = new StaticArray<f32>(3 * count), normals = new StaticArray<f32>(3 * count);
    for (let wedge = 0; wedge < count; wedge++) {
      const normal = sums.at(wedge);
      storeVec3(positions, wedge, mesh.points[vertices.at(wedge)]);
      storeVec3(normals, wedge, dot(normal, normal) > 0.5 ? normal : vec3(0, 1, 0));
      seats[wedge] = draft.seats[vertices.at(wedge)];
    }
    this.positions = positions;
    this.normals = normals;
    this.indices = indices.toArray();
    this.seats = seats;
    this.vertexSources = new StaticArray<i32>(count);
    this.faceSources = new StaticArray<i32>(faces.length);
    this.findSources(draft);
  }

  private findSources(draft: Draft): void {
    const walker = draft.walker, source = walker.surface.source, faces = draft.liveFaces();
    for (let i = 0; i < this.seats.length; i++) this.vertexSources[i] = source[this.seats[i]];
    for (let i = 0; i < faces.length; i++) {
      let least: f32 = Infinity;
      for (let corner = 3 * i; corner < 3 * i + 3; corner++) {
        walker.walk(this.seats[this.indices[corner]], draft.mesh.centroid(faces.at(i)));
        if (walker.squaredDistance >= least) continue;
        least = walker.squaredDistance;
        this.faceSources[i] = source[walker.face];
      }
    }
  }
}

function isSmooth(mesh: Surface, h: i32): bool {
  const other = mesh.twin[h];
  if (other == NONE || mesh.line[h] == NONE) return other != NONE;
  const own = normalize(mesh.areaVector(faceOf(h)));
  return dot(own, normalize(mesh.areaVector(faceOf(other)))) > SMOOTH;
}
