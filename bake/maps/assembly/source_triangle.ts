import {
  add,
  addScaled,
  cross,
  dot,
  length,
  loadVec3,
  normalize,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
} from "../../kernel/assembly/vec3.ts";
import { clampWeight, combine } from "./interpolation.ts";
import type { Source } from "./mesh.ts";
import type { Texture } from "./texture.ts";

/** One of a triangle's vertices. */
class Corner {
  position: v128 = f32x4.splat(0);
  normal: v128 = f32x4.splat(0);
  uv: v128 = f32x4.splat(0);
  color: v128 = f32x4.splat(0);

  load(source: Source, vertex: i32, tint: v128): void {
    const uvs = source.uvs, colors = source.colors;
    this.position = loadVec3(source.positions, vertex);
    this.normal = loadVec3(source.normals, vertex);
    if (uvs) this.uv = vec3(uvs[2 * vertex], uvs[2 * vertex + 1], 0);
    this.color = colors ? f32x4.mul(tint, loadVec3(colors, vertex)) : tint;
  }
}

/** The part of `a` that is perpendicular to `unit`. */
function reject(a: v128, unit: v128): v128 {
  return addScaled(a, unit, -dot(a, unit));
}

/** The direction of `a`, or of `fallback` if it has none. */
function directionOr(a: v128, fallback: v128): v128 {
  return normalize(dot(a, a) > 0 ? a : fallback);
}

/** The corner that faces a triangle's longest side. */
function apexOf(source: Source, triangle: i32): i32 {
  let apex = 0;
  let longest: f32 = 0;
  for (let corner = 0; corner < 3; corner++) {
    const from = loadVec3(source.positions, 3 * triangle + (corner + 1) % 3);
    const to = loadVec3(source.positions, 3 * triangle + (corner + 2) % 3);
    const side = length(sub(to, from));
    if (side > longest) {
      longest = side;
      apex = corner;
    }
  }
  return apex;
}

/** The look of one triangle of the mesh, by barycentric weights. One instance serves them all. */
export class SourceTriangle {
  /** The corners keep their winding, but are turned so that ab is the longest side. */
  private a: Corner = new Corner();
  private b: Corner = new Corner();
  private c: Corner = new Corner();
  private face: v128 = f32x4.splat(0);
  private tangent: v128 = f32x4.splat(0);
  private bitangent: v128 = f32x4.splat(0);
  private colorMap: Texture | null = null;
  private normalMap: Texture | null = null;
  private normalScale: f32 = 1;
  private normalSign: f32 = 1;

  constructor(private source: Source) {}

  /**
   * Becomes the one under the piece's `triangle`. If the patcher has `reversed` it, its normals
   * face the new front.
   */
  load(triangle: i32, reversed: bool): void {
    const source = this.source, a = this.a, b = this.b, c = this.c;
    const material = source.materials[source.triangleMaterials[triangle]];
    const apex = apexOf(source, triangle);
    a.load(source, 3 * triangle + (apex + 1) % 3, material.color);
    b.load(source, 3 * triangle + (apex + 2) % 3, material.color);
    c.load(source, 3 * triangle + apex, material.color);
    this.colorMap = material.colorMap;
    this.normalMap = material.normalMap;
    this.normalScale = material.normalScale;

    const ab = sub(b.position, a.position), ac = sub(c.position, a.position);
    this.face = cross(ab, ac);
    // A file may have had the normals right and only the winding wrong.
    const followsWinding = dot(add(add(a.normal, b.normal), c.normal), this.face) >= 0;
    this.normalSign = reversed && followsWinding ? -1 : 1;

    // dP/du and -dP/dv, up to length. Mirrored uvs turn the sign; with no area, both vanish.
    const uvB = sub(b.uv, a.uv), uvC = sub(c.uv, a.uv);
    const sign = Mathf.sign(xOf(uvB) * yOf(uvC) - xOf(uvC) * yOf(uvB));
    this.tangent = scale(addScaled(scale(ab, yOf(uvC)), ac, -yOf(uvB)), sign);
    this.bitangent = scale(addScaled(scale(ab, xOf(uvC)), ac, -xOf(uvB)), sign);
  }

  /**
   * The weights of the triangle's point at `position`. The height over the longest side is settled
   * first: on a sliver it is mostly rounding, and must not disturb the place along that side.
   */
  weightsOf(position: v128): v128 {
    const origin = this.a.position;
    const ab = sub(this.b.position, origin), ac = sub(this.c.position, origin);
    const offset = sub(position, origin);
    const along = normalize(ab);
    const height = reject(ac, along);
    const c = clampWeight(dot(reject(offset, along), height) / dot(height, height), 1);
    const b = clampWeight(dot(addScaled(offset, ac, -c), along) / length(ab), 1 - c);
    return vec3(1 - b - c, b, c);
  }

  /** Moves to mip levels that do not alias when the weights change by these steps. */
  prefilter(stepA: v128, stepB: v128): void {
    const uvA = this.uvAt(stepA), uvB = this.uvAt(stepB);
    const colorMap = this.colorMap, normalMap = this.normalMap;
    if (colorMap) this.colorMap = colorMap.levelFor(uvA, uvB);
    if (normalMap) this.normalMap = normalMap.levelFor(uvA, uvB);
  }

  /** Linear RGB. */
  colorAt(weights: v128): v128 {
    const tint = combine(this.a.color, this.b.color, this.c.color, weights);
    const map = this.colorMap;
    return map ? f32x4.mul(tint, map.sample(this.uvAt(weights))) : tint;
  }

  /** A unit vector in object space. */
  normalAt(weights: v128): v128 {
    let normal = directionOr(
      combine(this.a.normal, this.b.normal, this.c.normal, weights),
      this.face,
    );
    const map = this.normalMap;
    if (map) {
      const texel = sub(scale(map.sample(this.uvAt(weights)), 2), vec3(1, 1, 1));
      const local = f32x4.mul(texel, vec3(this.normalScale, this.normalScale, 1));
      const tangent = reject(this.tangent, normal), bitangent = reject(this.bitangent, normal);
      // One root and one division make both of them one long. A missing one stays zero.
      const squares = f32x4(dot(tangent, tangent), dot(bitangent, bitangent), 1, 1);
      const lengths = f32x4.sqrt(f32x4.pmax(squares, f32x4.splat(f32.MIN_NORMAL_VALUE)));
      normal = directionOr(combine(tangent, bitangent, normal, f32x4.div(local, lengths)), normal);
    }
    return scale(normal, this.normalSign);
  }

  private uvAt(weights: v128): v128 {
    return combine(this.a.uv, this.b.uv, this.c.uv, weights);
  }
}
