// The last resort against folds. A vertex at the mean of its neighbours cannot fold, once all are
// and the outline is convex (Tutte 1963). So the vertices of folded triangles are averaged, and the
// set of those grows for as long as that is not enough.

import { complex, plus, scaled } from "../../kernel/assembly/complex.ts";
import { add, scale } from "../../kernel/assembly/vec3.ts";
import { NO_CORNER, UV_STEP, type Vertex } from "./elements.ts";
import type { Sheet } from "./sheet.ts";

const ROUNDS_PER_GROWTH = 4;

export function unfold(sheet: Sheet): void {
  const vertices = sheet.vertices, isLoose = new StaticArray<bool>(vertices.length);
  // Averaging settles in about as many rounds as there are vertices.
  for (let round = 1; round < 64 + 4 * vertices.length && loosenFolds(sheet, isLoose); round++) {
    if (round % ROUNDS_PER_GROWTH == 0) grow(sheet, isLoose);
    for (let v = 0; v < vertices.length; v++) {
      if (isLoose[v] && !vertices[v].isOnOutline) average(vertices[v], sheet.tiling);
    }
  }
}

function loosenFolds(sheet: Sheet, isLoose: StaticArray<bool>): bool {
  let found = false;
  for (let t = 0; t < sheet.tiling; t++) {
    const facet = sheet.facets[t];
    if (facet.a.areaAt(facet.a.vertex.uv) > 0) continue;
    isLoose[facet.a.vertex.index] = isLoose[facet.b.vertex.index] = true;
    isLoose[facet.c.vertex.index] = found = true;
  }
  return found;
}

function grow(sheet: Sheet, isLoose: StaticArray<bool>): void {
  const wasLoose = StaticArray.slice<bool>(isLoose);
  for (let v = 0; v < wasLoose.length; v++) {
    for (
      let corner = sheet.vertices[v].corner;
      wasLoose[v] && corner != NO_CORNER;
      corner = corner.around
    ) {
      isLoose[corner.next.vertex.index] = true;
    }
  }
}

function average(vertex: Vertex, tiling: i32): void {
  let uv = complex(0, 0), position = f32x4.splat(0), count = 0;
  for (let corner = vertex.corner; corner != NO_CORNER; corner = corner.around) {
    if (corner.facet.index >= tiling) continue;
    uv = plus(uv, corner.next.vertex.uv);
    position = add(position, corner.next.vertex.position);
    count++;
  }
  if (count == 0) return;
  vertex.uv = scaled(f64x2.nearest(scaled(uv, 1 / (count * UV_STEP))), UV_STEP);
  vertex.position = scale(position, 1 / f32(count));
}
