/** How many cells a side each patch's tile needs, to show all that the source does. */
import { diagonalOf, distanceBetween, triangleArea } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type Material, type Mesh, NO_TRANSFORM, type Texture, texturesOf } from "../mesh.ts";
import { type PatchedSurface, type Piece, pieceOf } from "../patching/patched_surface.ts";
import { grainOf } from "./grain.ts";
import { hardLength, hardVertices } from "./hard_edges.ts";

/** Enough to show what vertex normals and colours hold. */
const TEXELS_PER_TRIANGLE = 3.5;
/** How many texels the lattice's longest step may span: as a rule, and in a smooth picture. */
const USUAL_STEP = 1.25, LONGEST_STEP = 1.5;
/** In bytes. Resampling a picture is off by about its grain times the step squared. */
const RESAMPLING_ERROR = 2;
/**
 * Steps along the model's diagonal. No patch has fewer than the least. Hard edges and grain may ask
 * for more than the source's texels do, up to a step for each pixel of a picture that it fills.
 */
const STEPS_PER_DIAGONAL = { least: 410, sharp: 2000 };
/** No triangle may ask for more than this many times the cells that an even patch would need. */
const MAX_STRETCH = 3;

/** What is found once for a whole mesh. */
interface Survey {
  mesh: Mesh;
  diagonal: number;
  /** `pixelsPerUv`, by material. */
  pixels: number[][];
  isHard: Uint8Array;
}

/** For each of `patches`. */
export function needsOf(mesh: Mesh, surface: PatchedSurface, patches: number[]): Float64Array {
  const survey = {
    mesh,
    diagonal: diagonalOf(boundsOf(surface.positions)),
    pixels: mesh.materials.map((material) => pixelsPerUv(texturesOf(material))),
    isHard: hardVertices(mesh),
  };
  return Float64Array.from(patches, (patch) => cellsNeeded(survey, pieceOf(surface, patch)));
}

/**
 * Each triangle asks for enough along the lattice's longest step, which skinny patches and uneven
 * maps stretch, and has as many votes as samples.
 */
function cellsNeeded({ mesh, diagonal, pixels, isHard }: Survey, piece: Piece): number {
  const { sourceTriangles } = piece;
  const areas = new Float64Array(sourceTriangles.length), densities = areas.slice();
  let area = 0, hardEdges = 0;
  sourceTriangles.forEach((source, t) => {
    const whole = triangleArea(mesh.positions, mesh.indices, source);
    const part = Math.min(triangleArea(piece.positions, piece.indices, t), whole);
    if (!(part > 0)) return;
    area += areas[t] = part;
    densities[t] = texelsOf(mesh, source, pixels) / whole;
    if (areas.length === 1) densities[t] = Math.max(densities[t], densityAlongEdges(mesh, source));
    hardEdges += hardLength(mesh, isHard, source) * part / whole;
  });
  const grain = grainOf(mesh, sourceTriangles, areas);
  // A single triangle's hard edges are its sides, which are not stitched.
  const isSharp = sourceTriangles.length > 1 && hardEdges > Math.sqrt(area);
  const wished = grain > 0
    ? Math.min(Math.sqrt(RESAMPLING_ERROR / grain), LONGEST_STEP)
    : USUAL_STEP;
  const step = isSharp ? 0 : wished;

  const { least, sharp } = STEPS_PER_DIAGONAL;
  const rates = densities.map((density, t) => {
    const texels = Math.sqrt(density), extra = Math.min(texels / step, sharp / diagonal);
    return areas[t] && Math.max(texels / Math.max(wished, USUAL_STEP), extra, least / diagonal);
  });
  const votes = rates.map((rate, t) => rate * rate * areas[t]),
    samples = votes.reduce((a, b) => a + b);
  const even = USUAL_STEP * Math.sqrt(2 * samples);
  const asked = (t: number): number =>
    Math.min(longestStepOf(piece, t) * rates[t], MAX_STRETCH * even);
  const sum = votes.reduce((sum, vote, t) => vote > 0 ? sum + asked(t) * vote : sum, 0);
  return Math.max(even, sum / samples || 0);
}

/** The length of the patch's longest side, if all of it were stretched as this triangle is. */
function longestStepOf({ uvs, positions, indices }: Piece, triangle: number): number {
  const a = indices[3 * triangle], b = indices[3 * triangle + 1], c = indices[3 * triangle + 2];
  const ub = uvs[2 * b] - uvs[2 * a], vb = uvs[2 * b + 1] - uvs[2 * a + 1];
  const uc = uvs[2 * c] - uvs[2 * a], vc = uvs[2 * c + 1] - uvs[2 * a + 1];
  let alongU = 0, alongV = 0, alongDiagonal = 0;
  for (let axis = 0; axis < 3; axis++) {
    const ab = positions[3 * b + axis] - positions[3 * a + axis];
    const ac = positions[3 * c + axis] - positions[3 * a + axis];
    const byU = ab * vc - ac * vb, byV = ac * ub - ab * uc;
    alongU += byU ** 2;
    alongV += byV ** 2;
    alongDiagonal += (byU - byV) ** 2;
  }
  return Math.sqrt(Math.max(alongU, alongV, alongDiagonal)) / Math.abs(ub * vc - uc * vb) || 0;
}

/** The texels that a triangle of the mesh deserves. `pixels` has `pixelsPerUv` by material. */
function texelsOf(mesh: Mesh, triangle: number, pixels: number[][]): number {
  const [first, second] = pixels[mesh.triangleMaterials?.[triangle] ?? 0];
  return Math.max(
    first * uvArea(mesh.uvs, mesh.indices, triangle),
    second * uvArea(mesh.secondUvs, mesh.indices, triangle),
    TEXELS_PER_TRIANGLE,
  );
}

/** A large face may stretch a picture one way, as stripes or trim, which its area does not show. */
function densityAlongEdges(mesh: Mesh, triangle: number): number {
  const material = mesh.materials[mesh.triangleMaterials?.[triangle] ?? 0];
  const [a, b, c] = mesh.indices.subarray(3 * triangle, 3 * triangle + 3);
  const edges = [[a, b], [b, c], [c, a]] as const;
  const texels = Math.max(...edges.map((ends) => texelsBetween(mesh, material, ...ends)));
  return (texels / Math.max(...edges.map((ends) => distanceBetween(mesh.positions, ...ends)))) ** 2;
}

/** The most texels of any of a material's maps that lie between two vertices. */
export function texelsBetween(
  { uvs, secondUvs }: Pick<Mesh, "uvs" | "secondUvs">,
  material: Material,
  a: number,
  b: number,
): number {
  return texturesOf(material).reduce(
    (most, { image, transform: m = NO_TRANSFORM, usesSecondUvs }) => {
      const set = usesSecondUvs && secondUvs || uvs;
      if (!set) return most;
      const u = set[2 * b] - set[2 * a], v = set[2 * b + 1] - set[2 * a + 1];
      return Math.max(
        most,
        Math.hypot((m[0] * u + m[1] * v) * image.width, (m[3] * u + m[4] * v) * image.height),
      );
    },
    0,
  );
}

function uvArea(uvs: Float32Array | undefined, indices: Uint32Array, triangle: number): number {
  if (!uvs) return 0;
  const a = 2 * indices[3 * triangle];
  const b = 2 * indices[3 * triangle + 1];
  const c = 2 * indices[3 * triangle + 2];
  const doubleArea = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
    (uvs[c] - uvs[a]) * (uvs[b + 1] - uvs[a + 1]);
  return Math.abs(doubleArea) / 2 || 0;
}

/** For each set of uvs, the most pixels that any of some textures has in a unit square of it. */
function pixelsPerUv(textures: Texture[]): number[] {
  const most = [0, 0];
  for (const { image, transform: m, usesSecondUvs = false } of textures) {
    const pixels = image.width * image.height * (m ? Math.abs(m[0] * m[4] - m[1] * m[3]) : 1);
    most[+usesSecondUvs] = Math.max(most[+usesSecondUvs], pixels);
  }
  return most;
}
