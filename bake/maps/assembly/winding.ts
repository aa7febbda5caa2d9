import { cross, dot, length, loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import type { Piece } from "./mesh.ts";

/** A triangle's height must be this many roundings of its coordinates for its facing to count. */
const SURE_HEIGHT: f32 = 4 * f32.EPSILON;

/** A triangle's normal, twice its area long, or zero if rounding could have turned it over. */
function sureNormal(positions: StaticArray<f32>, first: i32, second: i32, third: i32): v128 {
  const a = loadVec3(positions, first);
  const ab = sub(loadVec3(positions, second), a), ac = sub(loadVec3(positions, third), a);
  const normal = cross(ab, ac);
  const span = length(ab) + length(ac);
  return length(normal) > SURE_HEIGHT * (length(a) + span) * span ? normal : f32x4.splat(0);
}

/**
 * For each of a piece's triangles, whether it winds against its triangle of the mesh. One that is
 * too thin to tell follows the last that was not.
 */
export function reversedTriangles(piece: Piece, count: i32): StaticArray<bool> {
  const reversed = new StaticArray<bool>(count), indices = piece.indices;
  let anySure = false;
  for (let t = 0; t < reversed.length; t++) {
    const agreement = dot(
      sureNormal(piece.positions, indices[3 * t], indices[3 * t + 1], indices[3 * t + 2]),
      sureNormal(piece.source.positions, 3 * t, 3 * t + 1, 3 * t + 2),
    );
    if (agreement != 0) {
      reversed.fill(agreement < 0, anySure ? t : 0, t + 1);
      anySure = true;
    } else if (anySure) {
      reversed[t] = reversed[t - 1];
    }
  }
  return reversed;
}
