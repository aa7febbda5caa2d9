import type { Base } from "../base_page.ts";
import { ByteReader, MalformedPage } from "../byte_stream.ts";
import { factorOf, type GeometryPage, type Header, patchesIn } from "../header.ts";
import { type Level, outlineLength, SOURCE_FACTOR } from "../level.ts";
import { patternOf } from "../pattern.ts";
import { type Coder, transcodeLevel } from "./transcode.ts";
import { decodeTriangles } from "./triangle_list.ts";

/** The levels in a geometry page, by patch. */
export function decodeGeometry(
  bytes: Uint8Array,
  page: GeometryPage,
  header: Header,
  base: Base,
): Map<number, Level> {
  const input = new ByteReader(bytes);
  const [counts, triangles, uvs, remainders, positions, normals] = Array.from(
    { length: 6 },
    () => new ByteReader(input.block()),
  );
  const readFrom = (stream: ByteReader): Coder => (_value, guess) => guess + stream.signed();
  const coders = {
    uv: readFrom(uvs),
    remainder: readFrom(remainders),
    position: readFrom(positions),
    normal: readFrom(normals),
  };

  const levels = new Map<number, Level>();
  let verticesLeft = page.vertices;
  let trianglesLeft = page.sourceTriangles;
  for (const patch of patchesIn(page, base)) {
    const factor = factorOf(header, base, patch, page.level);
    let shape: Pick<Level, "sideSegments" | "uvs" | "indices">;
    if (factor === SOURCE_FACTOR) {
      const sideSegments = [0, 1, 2].map(() => counts.within(1, verticesLeft, "a side's length"));
      const outline = outlineLength({ sideSegments });
      const vertices = outline + counts.within(0, verticesLeft - outline, "a count of vertices");
      const count = counts.within(1, trianglesLeft, "a count of triangles");
      const indices = decodeTriangles(triangles.block(), count, outline, vertices);
      shape = { sideSegments, uvs: new Uint16Array(2 * vertices), indices };
      trianglesLeft -= count;
    } else {
      const { uvs, indices } = patternOf(factor);
      shape = { sideSegments: [factor, factor, factor], uvs: uvs.slice(), indices };
    }
    verticesLeft -= shape.uvs.length / 2;
    if (verticesLeft < 0) throw new MalformedPage("it has more vertices than the header says");
    const level: Level = {
      ...shape,
      factor,
      positions: new Int32Array(shape.uvs.length / 2 * 3),
      outlineNormals: new Uint8Array(2 * outlineLength(shape)),
    };
    transcodeLevel(level, patch, base, levels, coders);
  }
  return levels;
}
