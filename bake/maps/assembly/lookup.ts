import { dot, vec3 } from "../../kernel/assembly/vec3.ts";
import { combine } from "./interpolation.ts";
import type { Binding, Source } from "./mesh.ts";
import type { Texture } from "./texture.ts";

/** One of a material's maps, as one triangle sees it. */
export class Lookup {
  texture: Texture | null = null;
  /** The corners' uvs. */
  a: v128 = f32x4.splat(0);
  b: v128 = f32x4.splat(0);
  c: v128 = f32x4.splat(0);

  load(binding: Binding | null, source: Source, a: i32, b: i32, c: i32): void {
    this.texture = binding ? binding.texture : null;
    if (!binding) return;
    const uvs = binding.usesSecondUvs && source.secondUvs ? source.secondUvs! : source.uvs!;
    this.a = transformed(binding, uvs, a);
    this.b = transformed(binding, uvs, b);
    this.c = transformed(binding, uvs, c);
  }

  /** Moves to a mip level that does not alias when the weights change by these steps. */
  prefilter(stepA: v128, stepB: v128): void {
    const texture = this.texture;
    if (texture) this.texture = texture.levelFor(this.uvAt(stepA), this.uvAt(stepB));
  }

  /** Linear RGBA, or ones where there is no map. */
  @inline
  at(weights: v128): v128 {
    const texture = this.texture;
    return texture ? texture.sample(this.uvAt(weights)) : f32x4.splat(1);
  }

  /** Whether the two read the same texels. */
  isLike(other: Lookup): bool {
    const equal = v128.and(f32x4.eq(this.a, other.a), f32x4.eq(this.b, other.b));
    return this.texture == other.texture &&
      i32x4.all_true(v128.and(equal, f32x4.eq(this.c, other.c)));
  }

  @inline
  private uvAt(weights: v128): v128 {
    return combine(this.a, this.b, this.c, weights);
  }
}

function transformed(binding: Binding, uvs: StaticArray<f32>, vertex: i32): v128 {
  const uv = vec3(uvs[2 * vertex], uvs[2 * vertex + 1], 1);
  return vec3(dot(binding.toU, uv), dot(binding.toV, uv), 0);
}
