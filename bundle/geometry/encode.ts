import { type Base, nextSide } from "../base_page.ts";
import { RangeWriter } from "../entropy/range_coder.ts";
import { type Level, outlineLength, SOURCE_FACTOR } from "../level.ts";
import { PageCoder } from "./page_coder.ts";

const NONE = -1;

/**
 * The bytes of a geometry page: one level of each of some patches, in rising order of patch.
 * Nothing is lost but the order of a source level's triangles and inner vertices.
 */
export function encodeGeometry(levels: Map<number, Level>, base: Base): Uint8Array {
  const writer = new RangeWriter();
  const coder = new PageCoder(writer, base, { vertices: Infinity, sourceTriangles: Infinity });
  for (const [patch, level] of levels) {
    if (level.factor !== SOURCE_FACTOR) coder.codePattern(patch, level);
    else coder.codeSource(patch, { level, guide: (copy) => guide(level, copy) });
  }
  coder.finish();
  return writer.finish();
}

/** Finds the triangle on an edge of `copy`. An apex that is new to it becomes its next vertex. */
function guide(level: Level, copy: Level): (from: number, to: number) => number {
  const { indices, uvs, positions } = level, vertices = uvs.length / 2;
  const firstCorner = new Int32Array(vertices).fill(NONE),
    nextCorner = new Int32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    nextCorner[corner] = firstCorner[indices[corner]];
    firstCorner[indices[corner]] = corner;
  }
  const originals = Array.from({ length: outlineLength(level) }, (_, vertex) => vertex);
  const numbers = new Int32Array(vertices).fill(NONE);
  numbers.set(originals);

  return (from, to) => {
    let corner = firstCorner[originals[from]];
    while (corner !== NONE && indices[nextSide(corner)] !== originals[to]) {
      corner = nextCorner[corner];
    }
    if (corner === NONE) throw new Error("Cannot store a piece that is not a disc");
    const apex = indices[nextSide(nextSide(corner))];
    if (numbers[apex] === NONE) {
      const number = numbers[apex] = originals.push(apex) - 1;
      for (let k = 0; k < 2; k++) copy.uvs[2 * number + k] = uvs[2 * apex + k];
      for (let k = 0; k < 3; k++) copy.positions[3 * number + k] = positions[3 * apex + k];
    }
    return numbers[apex];
  };
}
