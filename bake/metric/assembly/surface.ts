import { complex, im, minus, re, wedge } from "../../kernel/assembly/complex.ts";
import { addScaled, loadVec3, sub } from "../../kernel/assembly/vec3.ts";

/** Triangles that map the unit triangle into space: a patch's piece of the source, or a level. */
export class Surface {
  constructor(
    public uvs: StaticArray<v128>,
    public positions: StaticArray<f32>,
    public indices: StaticArray<i32>,
  ) {}

  get triangleCount(): i32 {
    return this.indices.length / 3;
  }

  @inline
  uv(triangle: i32, corner: i32): v128 {
    return this.uvs[this.indices[3 * triangle + corner]];
  }

  @inline
  position(triangle: i32, corner: i32): v128 {
    return loadVec3(this.positions, this.indices[3 * triangle + corner]);
  }

  /** The weights of a triangle's corners 1 and 2 at `uv`. Not finite if it has no area. */
  @inline
  weightsAt(triangle: i32, uv: v128): v128 {
    const origin = this.uv(triangle, 0), offset = minus(uv, origin);
    const first = minus(this.uv(triangle, 1), origin), second = minus(this.uv(triangle, 2), origin);
    const areas = f64x2(wedge(offset, second), wedge(first, offset));
    return f64x2.div(areas, f64x2.splat(wedge(first, second)));
  }

  @inline
  pointAt(triangle: i32, weights: v128): v128 {
    const origin = this.position(triangle, 0);
    const partway = addScaled(origin, sub(this.position(triangle, 1), origin), f32(re(weights)));
    return addScaled(partway, sub(this.position(triangle, 2), origin), f32(im(weights)));
  }
}

/** What `weightsAt` gives at a corner. */
export function cornerWeights(corner: i32): v128 {
  return complex(f64(corner == 1), f64(corner == 2));
}
