// The difference vectors that a collapse would leave round its merged vertex, for the cost C_edge.
// As in section 6.2 of Lambert, Bénard and Guennebaud 2018, they are taken at the two meshes'
// vertices, and not where their edges cross.

import { Buckets, List } from "../../kernel/assembly/arrays.ts";
import { im, re } from "../../kernel/assembly/complex.ts";
import { loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { Facet, NO_CORNER } from "../../levels/assembly/elements.ts";
import type { Sheet } from "../../levels/assembly/sheet.ts";
import { Overlay } from "../../metric/assembly/overlay.ts";
import type { Surface } from "../../metric/assembly/surface.ts";
import type { Wing } from "./collapse.ts";
import type { Excess, FittedError } from "./excess.ts";

/** The bits of `Facet.outsideOf` for the two edges that meet at its first corner. */
const SPOKES = 6;

/** Of one patch, as it is before its strip. */
export class EdgeCost {
  private overlay: Overlay;
  private fitted!: FittedError;
  /** The source's vertices, by the triangle that they lie in. */
  private first: StaticArray<i32>;
  private u: StaticArray<f32>;
  private v: StaticArray<f32>;
  private source: StaticArray<v128>;
  /** The triangles that a collapse would leave. */
  private fan: List<Facet> = new List<Facet>(16);

  constructor(private excess: Excess, sheet: Sheet, piece: Surface) {
    const count = piece.uvs.length;
    const byFacet = new Buckets(locate(sheet, piece.uvs), count, sheet.facets.length);
    this.overlay = new Overlay(piece);
    this.first = byFacet.first;
    this.u = new StaticArray<f32>(count);
    this.v = new StaticArray<f32>(count);
    this.source = new StaticArray<v128>(count);
    for (let i = 0; i < count; i++) {
      this.u[i] = f32(re(piece.uvs[byFacet.items[i]]));
      this.v[i] = f32(im(piece.uvs[byFacet.items[i]]));
      this.source[i] = loadVec3(piece.positions, byFacet.items[i]);
    }
    this.fitted = this.fit(sheet);
  }

  private fit(sheet: Sheet): FittedError {
    const vectors = this.excess.vectors;
    vectors.length = 0;
    for (let t = 0; t < sheet.facets.length; t++) {
      for (let i = this.first[t]; i < this.first[t + 1]; i++) {
        vectors.push(sheet.facets[t].differenceFrom(this.source[i], this.u[i], this.v[i]));
      }
    }
    for (let v = 0; v < sheet.vertices.length; v++) {
      const vertex = sheet.vertices[v];
      if (vertex.corner == NO_CORNER) continue;
      vectors.push(sub(vertex.position, this.overlay.sourceAt(vertex.uv)));
    }
    return this.excess.fit();
  }

  /** Of putting the wing's merged vertex at `uv` and `position`. */
  of(wing: Wing, uv: v128, position: v128): f32 {
    const vectors = this.excess.vectors, fan = this.fan, count = wing.ring.length;
    for (let i = 0; i < count; i++) {
      if (i == fan.length) fan.push(new Facet(i));
      const corner = wing.ring.at(i);
      fan.at(i).span(uv, position, corner.next.vertex, corner.next.next.vertex);
    }
    vectors.length = 0;
    vectors.push(sub(position, this.overlay.sourceAt(uv)));
    let facet = fan.at(0);
    for (let f = 0; f < wing.facets.length; f++) {
      const t = wing.facets.at(f).index;
      for (let i = this.first[t]; i < this.first[t + 1]; i++) {
        const u = this.u[i], v = this.v[i];
        for (let k = 0; k < count && (facet.outsideOf(u, v) & SPOKES) != 0; k++) facet = fan.at(k);
        vectors.push(facet.differenceFrom(this.source[i], u, v));
      }
    }
    return this.excess.meanOver(this.fitted);
  }
}

/** The triangle of each point. A walk starts where the last one in the same cell of a grid ended. */
function locate(sheet: Sheet, uvs: StaticArray<v128>): StaticArray<i32> {
  const facets = sheet.facets, size = i32(sqrt(f32(min(facets.length, uvs.length) / 2)));
  const hints = new StaticArray<Facet | null>((size + 1) * (size + 1));
  const found = new StaticArray<i32>(uvs.length);
  sheet.link();
  for (let i = 0, last = facets[0]; i < uvs.length; i++) {
    const u = f32(re(uvs[i])), v = f32(im(uvs[i]));
    const cell = i32(v * f32(size)) * (size + 1) + i32(u * f32(size)), hint = hints[cell];
    hints[cell] = last = Facet.walk(hint ? hint : last, u, v, facets.length);
    found[i] = last.index;
  }
  return found;
}
