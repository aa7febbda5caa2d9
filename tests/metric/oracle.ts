// Difference vectors by brute force: every pair of edges, and every triangle for every point.

/** Triangles that map patch space, from 0 to 1, into space. */
export interface Mapping {
  uvs: ArrayLike<number>;
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
}

const TOUCHING = 1e-12;

/** The weights of a triangle's corners at a point. Not finite if it has no area. */
function weightsAt({ uvs, indices }: Mapping, first: number, u: number, v: number): number[] {
  const a = 2 * indices[first], b = 2 * indices[first + 1], c = 2 * indices[first + 2];
  const span = (p: number, q: number) =>
    (uvs[p] - u) * (uvs[q + 1] - v) - (uvs[p + 1] - v) * (uvs[q] - u);
  const x = span(b, c), y = span(c, a), z = span(a, b);
  return [x / (x + y + z), y / (x + y + z), z / (x + y + z)];
}

function pointAt({ positions, indices }: Mapping, first: number, weights: number[]): number[] {
  return [0, 1, 2].map((axis) =>
    weights.reduce((sum, weight, k) => sum + weight * positions[3 * indices[first + k] + axis], 0)
  );
}

/** The point of a mapping that tiles patch space. */
export function sourceAt(source: Mapping, u: number, v: number): number[] {
  let best = 0, deepest = -Infinity;
  for (let first = 0; first < source.indices.length && deepest < 0; first += 3) {
    const depth = Math.min(...weightsAt(source, first, u, v));
    if (depth > deepest) [best, deepest] = [first, depth];
  }
  return pointAt(source, best, weightsAt(source, best, u, v));
}

/** Each edge of the triangles from `first` to `end`, as u and v of its start and of its run. */
function edgesOf({ uvs, indices }: Mapping, first: number, end: number): number[][] {
  return Array.from({ length: end - first }, (_, k) => {
    const a = 2 * indices[first + k], b = 2 * indices[first + (k % 3 === 2 ? k - 2 : k + 1)];
    return [uvs[a], uvs[a + 1], uvs[b] - uvs[a], uvs[b + 1] - uvs[a + 1]];
  });
}

/** A triangle with no area, as a skirt's, has no weights: its extremes lie on its edges. */
function alongEdges(source: Mapping, sourceEdges: number[][], level: Mapping, first: number) {
  return edgesOf(level, first, first + 3).flatMap(([u, v, du, dv], k) => {
    const crossings = sourceEdges.flatMap(([x, y, dx, dy]) => {
      const own = ((x - u) * dy - (y - v) * dx) / (du * dy - dv * dx);
      const other = ((x - u) * dv - (y - v) * du) / (du * dy - dv * dx);
      const meets = own > 0 && own < 1 && Math.abs(other - 0.5) <= 0.5 + 1e-9;
      return meets ? [Math.round(own * 2 ** 40) / 2 ** 40] : [];
    });
    return [...new Set([0, ...crossings])].map((t) => {
      const weights = [0, 1, 2].map((i) => i === k ? 1 - t : i === (k + 1) % 3 ? t : 0);
      const point = sourceAt(source, u + t * du, v + t * dv);
      return pointAt(level, first, weights).map((x, axis) => x - point[axis]);
    });
  });
}

/** Level minus source at each corner of their overlay. The level's triangles may overlap. */
export function differenceVectors(source: Mapping, level: Mapping): number[][] {
  const sourceEdges = edgesOf(source, 0, source.indices.length);
  const vectors: number[][] = [];
  for (let first = 0; first < level.indices.length; first += 3) {
    const edges = edgesOf(level, first, first + 3);
    if (edges[0][2] * edges[1][3] === edges[0][3] * edges[1][2]) {
      vectors.push(...alongEdges(source, sourceEdges, level, first));
      continue;
    }
    const points = new Map<number, number[]>();
    const add = (u: number, v: number) => {
      if (!(Math.min(...weightsAt(level, first, u, v)) >= -TOUCHING)) return;
      points.set(Math.round(u * 2 ** 26) * 2 ** 26 + Math.round(v * 2 ** 26), [u, v]);
    };
    for (const [u, v] of [...edges, ...sourceEdges]) add(u, v);
    for (const [u, v, du, dv] of edges) {
      for (const [x, y, dx, dy] of sourceEdges) {
        const own = ((x - u) * dy - (y - v) * dx) / (du * dy - dv * dx);
        const other = ((x - u) * dv - (y - v) * du) / (du * dy - dv * dx);
        if (own > 0 && own < 1 && other > 0 && other < 1) add(u + own * du, v + own * dv);
      }
    }
    for (const [u, v] of points.values()) {
      const point = sourceAt(source, u, v);
      vectors.push(
        pointAt(level, first, weightsAt(level, first, u, v)).map((x, k) => x - point[k]),
      );
    }
  }
  return vectors;
}

/** The longest that any vector looks from the unit direction (x, y, z). */
export function errorAlong(vectors: number[][], [x, y, z]: number[]): number {
  let most = 0;
  for (const v of vectors) {
    const along = v[0] * x + v[1] * y + v[2] * z;
    most = Math.max(most, v[0] * v[0] + v[1] * v[1] + v[2] * v[2] - along * along);
  }
  return Math.sqrt(most);
}
