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
  zOf,
} from "../../kernel/assembly/vec3.ts";
import { clampWeight, combine } from "./interpolation.ts";
import { Lookup } from "./lookup.ts";
import { type Material, Slot, type Source } from "./mesh.ts";

/** One of a triangle's vertices. */
class Corner {
  position: v128 = f32x4.splat(0);
  normal: v128 = f32x4.splat(0);
  color: v128 = f32x4.splat(0);
  tangent: v128 = f32x4.splat(0);
  /** Which way the bitangent lies, or 0 if the file gives no tangent. */
  handedness: f32 = 0;

  load(source: Source, vertex: i32, tint: v128): void {
    const colors = source.colors, tangents = source.tangents;
    this.position = loadVec3(source.positions, vertex);
    this.normal = loadVec3(source.normals, vertex);
    this.color = colors ? f32x4.mul(tint, loadVec3(colors, vertex)) : tint;
    if (!tangents) return;
    this.tangent = f32x4.replace_lane(tangents[vertex], 3, 0);
    this.handedness = f32x4.extract_lane(tangents[vertex], 3);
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
  private material: Material;
  /** By `Slot`. */
  private maps: StaticArray<Lookup> = new StaticArray<Lookup>(Slot.Count);
  private packsFinish: bool = false;
  private normalSign: f32 = 1;

  constructor(private source: Source) {
    this.material = source.materials[0];
    for (let slot = 0; slot < Slot.Count; slot++) this.maps[slot] = new Lookup();
  }

  /**
   * Becomes the one under the piece's `triangle`. If the patcher has `reversed` it, its normals
   * face the new front.
   */
  load(triangle: i32, reversed: bool): void {
    const source = this.source, a = this.a, b = this.b, c = this.c;
    const material = source.materials[source.triangleMaterials[triangle]];
    const apex = apexOf(source, triangle);
    const i = 3 * triangle + (apex + 1) % 3, j = 3 * triangle + (apex + 2) % 3;
    const k = 3 * triangle + apex, maps = this.maps;
    a.load(source, i, material.color);
    b.load(source, j, material.color);
    c.load(source, k, material.color);
    this.material = material;
    for (let slot = 0; slot < Slot.Count; slot++) {
      maps[slot].load(material.bindings[slot], source, i, j, k);
    }
    this.packsFinish = maps[Slot.Roughness].isLike(maps[Slot.Metalness]);

    const ab = sub(b.position, a.position), ac = sub(c.position, a.position);
    this.face = cross(ab, ac);
    // A file may have had the normals right and only the winding wrong.
    const followsWinding = dot(add(add(a.normal, b.normal), c.normal), this.face) >= 0;
    this.normalSign = reversed && followsWinding ? -1 : 1;

    // dP/du and -dP/dv, up to length. Mirrored uvs turn the sign; with no area, both vanish.
    const uvs = maps[Slot.Normal], uvB = sub(uvs.b, uvs.a), uvC = sub(uvs.c, uvs.a);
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
    for (let slot = 0; slot < Slot.Count; slot++) this.maps[slot].prefilter(stepA, stepB);
  }

  /** Linear RGB. */
  colorAt(weights: v128): v128 {
    const tint = combine(this.a.color, this.b.color, this.c.color, weights);
    return f32x4.mul(tint, this.maps[Slot.Color].at(weights));
  }

  /** Linear in alpha and never clamped, so that filtering it leaves the outline in place. */
  coverageAt(weights: v128): f32 {
    const alpha = f32x4.extract_lane(this.maps[Slot.Cutout].at(weights), 3);
    return 0.5 + 0.5 * (alpha - this.material.cutoff);
  }

  occlusionAt(weights: v128): f32 {
    return 1 + this.material.occlusionStrength * (xOf(this.maps[Slot.Occlusion].at(weights)) - 1);
  }

  /** As `Material.finish`. */
  finishAt(weights: v128): v128 {
    const rough = this.maps[Slot.Roughness].at(weights);
    const metal = this.packsFinish ? rough : this.maps[Slot.Metalness].at(weights);
    return f32x4.mul(this.material.finish, f32x4(yOf(rough), zOf(metal), 1, 1));
  }

  emissionAt(weights: v128): v128 {
    return f32x4.mul(this.material.emission, this.maps[Slot.Emission].at(weights));
  }

  /** A unit vector in object space. */
  normalAt(weights: v128): v128 {
    let normal = directionOr(
      combine(this.a.normal, this.b.normal, this.c.normal, weights),
      this.face,
    );
    const map = this.maps[Slot.Normal], normalScale = this.material.normalScale;
    if (map.texture) {
      const texel = sub(scale(map.at(weights), 2), vec3(1, 1, 1));
      const local = f32x4.mul(texel, vec3(normalScale, normalScale, 1));
      const handedness = this.a.handedness, isGiven = handedness != 0;
      const given = combine(this.a.tangent, this.b.tangent, this.c.tangent, weights);
      const tangent = reject(isGiven ? given : this.tangent, normal);
      const bitangent = isGiven
        ? scale(cross(normal, tangent), handedness)
        : reject(this.bitangent, normal);
      // One root and one division make both of them one long. A missing one stays zero.
      const squares = f32x4(dot(tangent, tangent), dot(bitangent, bitangent), 1, 1);
      const lengths = f32x4.sqrt(f32x4.pmax(squares, f32x4.splat(f32.MIN_NORMAL_VALUE)));
      normal = directionOr(combine(tangent, bitangent, normal, f32x4.div(local, lengths)), normal);
    }
    return scale(normal, this.normalSign);
  }
}
