// One Gauss-Seidel step of the refit: moves one vertex to where its triangles' sums want it. The
// paper's refit keeps patch coordinates fixed. Here a vertex may also slide: shifting it by s moves
// each point of a triangle as moving it by -J s would, where J is the triangle's map.

import {
  complex,
  inner,
  minus,
  perpendicular,
  plus,
  scaled,
} from "../../kernel/assembly/complex.ts";
import { add, addScaled, sub } from "../../kernel/assembly/vec3.ts";
import type { PatchSamples } from "./patch_samples.ts";
import { Placement } from "./placement.ts";
import { NO_CORNER, type Vertex } from "./elements.ts";

/** Each vertex acts as if the others stood still, and so falls short. */
const OVERSHOOT: f64 = 1.3;
/** One step leaves a triangle at least this share of its area. */
const LEAST_SHARE: f64 = 0.6;
const HALVINGS = 5;

export class Relaxer {
  private placement: Placement = new Placement();
  private tiling: i32 = 0;
  private leastArea: f64 = 0;

  /**
   * Vertices slide in whole `quantum`s from their `homes` in the pattern. With 0, they do not.
   * `tension` draws them towards the middle of their neighbours.
   */
  constructor(public homes: StaticArray<v128>, private quantum: f64, private tension: f64) {}

  get slides(): bool {
    return this.quantum > 0;
  }

  relax(patch: PatchSamples): void {
    const vertices = patch.sheet.vertices;
    this.tiling = patch.sheet.tiling;
    this.leastArea = patch.sheet.leastArea;
    for (let v = 0; v < this.homes.length; v++) {
      const vertex = vertices[v], twin = vertex.twin;
      if (vertex.isHeld) continue;
      this.placement.clear();
      this.gather(vertex, patch.meanSquare);
      if (twin) this.gather(twin, patch.meanSquare);
      const shift = this.slides ? this.shiftOf(vertex, this.homes[v]) : complex(0, 0);
      const move = vertex.allowed(this.placement.bestMove(shift));
      apply(vertex, shift, move);
      if (twin) apply(twin, shift, move);
    }
  }

  private gather(vertex: Vertex, meanSquare: f32): void {
    for (let corner = vertex.corner; corner != NO_CORNER; corner = corner.around) {
      const facet = corner.facet, weight = corner.square;
      this.placement.add(
        weight,
        facet.travel(vertex.first),
        facet.travel(vertex.second),
        corner.pull,
      );
      if (!this.slides || facet.index >= this.tiling) continue;
      const toNext = minus(corner.next.vertex.uv, vertex.uv);
      const toLast = minus(corner.next.next.vertex.uv, vertex.uv);
      this.placement.attract(this.tension, vertex.shiftFor(scaled(plus(toNext, toLast), 0.5)));
      // The sums hold only while the triangle keeps its shape, so changing its area has a cost.
      const normal = perpendicular(minus(corner.next.next.vertex.uv, corner.next.vertex.uv));
      const growth = complex(inner(normal, vertex.first), inner(normal, vertex.second));
      this.placement.resist(weight * meanSquare / (facet.area * facet.area), growth);
    }
  }

  private shiftOf(vertex: Vertex, home: v128): v128 {
    const soFar = vertex.shiftFor(minus(vertex.uv, home)), twin = vertex.twin;
    let wanted = scaled(this.placement.bestShift(), OVERSHOOT);
    for (let attempt = 0; attempt < HALVINGS; attempt++, wanted = scaled(wanted, 0.5)) {
      const quanta = f64x2.nearest(scaled(plus(soFar, wanted), 1 / this.quantum));
      const shift = minus(scaled(quanta, this.quantum), soFar);
      if (this.hasRoom(vertex, shift) && (!twin || this.hasRoom(twin, shift))) return shift;
    }
    return complex(0, 0);
  }

  private hasRoom(vertex: Vertex, shift: v128): bool {
    const uv = plus(vertex.uv, vertex.offsetFor(shift));
    for (let corner = vertex.corner; corner != NO_CORNER; corner = corner.around) {
      const before = corner.areaAt(vertex.uv), after = corner.areaAt(uv);
      if (after >= before) continue;
      // A stitched triangle changes with the side's vertices, so it need only stay unfolded.
      const hasRoom = corner.facet.index < this.tiling
        ? after >= max(LEAST_SHARE * before, this.leastArea)
        : after > 0 || before <= 0;
      if (!hasRoom) return false;
    }
    return true;
  }
}

/** Also tells the other corners of its triangles, whose turn may be yet to come. */
function apply(vertex: Vertex, shift: v128, move: v128): void {
  const offset = vertex.offsetFor(shift);
  for (let corner = vertex.corner; corner != NO_CORNER; corner = corner.around) {
    const lift = sub(move, corner.facet.travel(offset)), next = corner.next, last = next.next;
    corner.pull = addScaled(corner.pull, lift, corner.square);
    next.pull = addScaled(next.pull, lift, corner.product);
    last.pull = addScaled(last.pull, lift, last.product);
  }
  vertex.uv = plus(vertex.uv, offset);
  vertex.position = add(vertex.position, move);
}
