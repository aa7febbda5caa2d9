/** How much a mesh's pictures change from one texel to the next, which tells how densely to sample. */
import { type Mesh, type Texture, TEXTURE_ENCODINGS, TEXTURE_SLOTS } from "../mesh.ts";

/** For a patch. Fewer would miss small patterns, and more would show in the time of a bake. */
const PROBES = 64;
/** A byte of colour is a byte of the picture. One of any other map shows less. */
const WEIGHTS = { srgb: 1, linear: 0.25 };
/** Steps of the R2 sequence, which spreads points evenly over a square. */
const STEP_U = 0.7548776662, STEP_V = 0.5698402910;

/**
 * The root mean square, in bytes, of how far a texel is from the mean of its four neighbours, in
 * the map where that is most. `triangles` are probed in proportion to their `weights`.
 */
export function grainOf(mesh: Mesh, triangles: Uint32Array, weights: Float64Array): number {
  if (!mesh.uvs) return 0;
  const each = weights.reduce((a, b) => a + b, 0) / PROBES;
  let sum = 0;
  for (let t = 0, probe = 0, passed = 0; t < triangles.length; t++) {
    for (passed += weights[t]; probe < PROBES && (probe + 0.5) * each < passed; probe++) {
      const u = (0.5 + probe * STEP_U) % 1, v = (0.5 + probe * STEP_V) % 1;
      const point = u + v <= 1 ? [1 - u - v, u, v] : [u + v - 1, 1 - u, 1 - v];
      const material = mesh.materials[mesh.triangleMaterials?.[triangles[t]] ?? 0];
      const grains = TEXTURE_SLOTS.map((slot) => {
        const map = material[slot], weight = WEIGHTS[TEXTURE_ENCODINGS[slot]];
        return map ? weight * grainAt(map, mesh, triangles[t], point) : 0;
      });
      sum += Math.max(...grains) ** 2;
    }
  }
  return Math.sqrt(sum / PROBES);
}

/** Every picture is taken to repeat: another wrap mode shows the same texels elsewhere. */
function grainAt(texture: Texture, mesh: Mesh, triangle: number, weights: number[]): number {
  if (texture.isPixelated) return Infinity;
  const uvs = texture.usesSecondUvs && mesh.secondUvs || mesh.uvs;
  if (!uvs) return 0;
  let u = 0, v = 0;
  for (let k = 0; k < 3; k++) {
    const vertex = mesh.indices[3 * triangle + k];
    u += weights[k] * uvs[2 * vertex];
    v += weights[k] * uvs[2 * vertex + 1];
  }
  const { image: { width, height, data }, transform: m } = texture;
  if (m) [u, v] = [m[0] * u + m[1] * v + m[2], m[3] * u + m[4] * v + m[5]];
  const x = Math.floor((u - Math.floor(u)) * width), y = Math.floor((v - Math.floor(v)) * height);
  const at = (dx: number, dy: number): number =>
    4 * ((y + dy + height) % height * width + (x + dx + width) % width);
  const own = at(0, 0), left = at(-1, 0), right = at(1, 0), up = at(0, -1), down = at(0, 1);
  let most = 0;
  for (let c = 0; c < 4; c++) {
    const mean = (data[left + c] + data[right + c] + data[up + c] + data[down + c]) / 4;
    most = Math.max(most, Math.abs(data[own + c] - mean));
  }
  return most;
}
