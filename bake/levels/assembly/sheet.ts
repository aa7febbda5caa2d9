import { loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import type { Surface } from "../../metric/assembly/surface.ts";
import { Corner, Facet, NO_CORNER, Vertex } from "./elements.ts";

/** A share of the mean area. Thinner triangles would turn over as their positions are rounded. */
const SLIVER: f64 = 0.02;

/** A level of one patch as linked triangles, for the kernels that move it in patch space. */
export class Sheet {
  vertices: StaticArray<Vertex>;
  facets: StaticArray<Facet>;

  /** The first `tiling` triangles tile the patch. Any others are ways to stitch it. */
  constructor(public level: Surface, public tiling: i32) {
    const vertices = new StaticArray<Vertex>(level.uvs.length), indices = level.indices;
    const facets = new StaticArray<Facet>(level.triangleCount);
    for (let v = 0; v < vertices.length; v++) {
      vertices[v] = new Vertex(level.uvs[v], loadVec3(level.positions, v), v);
    }
    for (let t = 0; t < facets.length; t++) {
      const facet = facets[t] = new Facet(t);
      facet.a = new Corner(facet, vertices[indices[3 * t]]);
      facet.b = facet.a.next = new Corner(facet, vertices[indices[3 * t + 1]]);
      facet.c = facet.b.next = new Corner(facet, vertices[indices[3 * t + 2]]);
      facet.c.next = facet.a;
    }
    this.vertices = vertices;
    this.facets = facets;
  }

  /** The doubled area that no move may take a triangle below. */
  get leastArea(): f64 {
    return SLIVER / this.tiling;
  }

  /** Readies `Facet.walk`. Where several triangles lie beyond an edge, the earliest wins. */
  link(): void {
    for (let v = 0; v < this.vertices.length; v++) {
      for (let from = this.vertices[v].corner; from != NO_CORNER; from = from.around) {
        for (let other = this.vertices[v].corner; other != NO_CORNER; other = other.around) {
          if (other.next.next.vertex == from.next.vertex) from.next.next.beyond = other.facet;
        }
      }
    }
  }

  update(): void {
    for (let t = 0; t < this.facets.length; t++) this.facets[t].update();
  }

  /** Copies the vertices back to `level`. */
  save(): void {
    const level = this.level;
    for (let v = 0; v < this.vertices.length; v++) {
      level.uvs[v] = this.vertices[v].uv;
      storeVec3(level.positions, v, this.vertices[v].position);
    }
  }
}
