import { MeshoptEncoder } from "meshoptimizer/encoder";
import type { Base } from "../base_page.ts";
import { ByteWriter } from "../byte_stream.ts";
import { type Level, outlineLength, SOURCE_FACTOR } from "../level.ts";
import { type Coder, transcodeLevel } from "./transcode.ts";
import { decodeTriangles, outlineLast } from "./triangle_list.ts";

await MeshoptEncoder.ready;

/** The bytes of a geometry page: one level of each of some patches, in rising order of patch. */
export function encodeGeometry(levels: Map<number, Level>, base: Base): Uint8Array {
  const [counts, triangles, uvs, remainders, positions, normals] = Array.from(
    { length: 6 },
    () => new ByteWriter(),
  );
  const writeTo = (stream: ByteWriter): Coder => (value, guess) => {
    stream.signed(value - guess);
    return value;
  };
  const coders = {
    uv: writeTo(uvs),
    remainder: writeTo(remainders),
    position: writeTo(positions),
    normal: writeTo(normals),
  };

  const earlier = new Map<number, Level>();
  for (let [patch, level] of levels) {
    if (level.factor === SOURCE_FACTOR) {
      const outline = outlineLength(level);
      const vertices = level.positions.length / 3;
      const triangleCount = level.indices.length / 3;
      for (const count of [...level.sideSegments, vertices - outline, triangleCount]) {
        counts.unsigned(count);
      }
      const rotated = new Uint8Array(outlineLast(level.indices, outline, vertices).buffer);
      const coded = MeshoptEncoder.encodeIndexBuffer(rotated, level.indices.length, 4);
      triangles.block(coded);
      level = { ...level, indices: decodeTriangles(coded, triangleCount, outline, vertices) };
    }
    transcodeLevel(level, patch, base, earlier, coders);
  }

  const page = new ByteWriter();
  for (const stream of [counts, triangles, uvs, remainders, positions, normals]) {
    page.block(stream.bytes);
  }
  return page.bytes;
}
