// The normal equations of a weighted fit of vertices to points given in their triangles. The matrix
// is a mass matrix, so a few conjugate gradient steps solve it; x, y and z share the lanes.

import { add, addScaled, dot, scale, sub } from "../../kernel/assembly/vec3.ts";

const STEPS = 8;
/** Keeps a vertex with next to no weight where it is. */
const DAMPING: f32 = 0.01;

export class NormalEquations {
  /** The solution: how far each vertex moves. */
  move: StaticArray<v128>;
  /** For each triangle, the couplings across its sides 0, 1 and 2. */
  private coupling: StaticArray<v128>;
  private diagonal: StaticArray<f32>;
  private residual: StaticArray<v128>;
  private direction: StaticArray<v128>;
  private product: StaticArray<v128>;

  constructor(private indices: StaticArray<i32>, private isFixed: StaticArray<bool>) {
    this.move = new StaticArray<v128>(isFixed.length);
    this.coupling = new StaticArray<v128>(indices.length / 3);
    this.diagonal = new StaticArray<f32>(isFixed.length);
    this.residual = new StaticArray<v128>(isFixed.length);
    this.direction = new StaticArray<v128>(isFixed.length);
    this.product = new StaticArray<v128>(isFixed.length);
  }

  clear(): void {
    const zero = f32x4.splat(0);
    for (let t = 0; t < this.coupling.length; t++) this.coupling[t] = zero;
    for (let v = 0; v < this.move.length; v++) {
      this.move[v] = zero;
      this.residual[v] = zero;
      this.diagonal[v] = 0;
    }
  }

  /** Asks the point with these barycentric `weights` to move by `-difference`. */
  @inline
  add(triangle: i32, weights: v128, difference: v128, importance: f32): void {
    const weighted = scale(weights, importance), squares = f32x4.mul(weighted, weights);
    const products = f32x4.mul(weighted, v128.shuffle<f32>(weights, weights, 1, 2, 0, 3));
    this.coupling[triangle] = add(this.coupling[triangle], products);
    const a = this.indices[3 * triangle], b = this.indices[3 * triangle + 1];
    const c = this.indices[3 * triangle + 2];
    this.diagonal[a] += f32x4.extract_lane(squares, 0);
    this.diagonal[b] += f32x4.extract_lane(squares, 1);
    this.diagonal[c] += f32x4.extract_lane(squares, 2);
    this.residual[a] = addScaled(this.residual[a], difference, -f32x4.extract_lane(weighted, 0));
    this.residual[b] = addScaled(this.residual[b], difference, -f32x4.extract_lane(weighted, 1));
    this.residual[c] = addScaled(this.residual[c], difference, -f32x4.extract_lane(weighted, 2));
  }

  solve(): void {
    const count = this.move.length, residual = this.residual, direction = this.direction;
    let lastFit = Infinity;
    for (let step = 0; step < STEPS; step++) {
      let fit: f64 = 0;
      for (let v = 0; v < count; v++) fit += dot(residual[v], residual[v]) * this.inverse(v);
      if (!(fit > 0)) return;
      for (let v = 0; v < count; v++) {
        direction[v] = addScaled(
          scale(residual[v], this.inverse(v)),
          direction[v],
          f32(fit / lastFit),
        );
      }
      lastFit = fit;
      const length = f32(fit / this.multiply());
      if (!isFinite(length)) return;
      for (let v = 0; v < count; v++) {
        this.move[v] = addScaled(this.move[v], direction[v], length);
        residual[v] = sub(residual[v], scale(this.product[v], length));
      }
    }
  }

  /** The Jacobi preconditioner, which also holds the fixed vertices. */
  @inline
  private inverse(v: i32): f32 {
    return this.isFixed[v] || this.diagonal[v] == 0 ? 0 : 1 / this.diagonal[v];
  }

  /** Sets `product` to the matrix times `direction`, and returns their dot product. */
  private multiply(): f64 {
    const direction = this.direction, product = this.product, indices = this.indices;
    for (let v = 0; v < product.length; v++) {
      product[v] = scale(direction[v], (1 + DAMPING) * this.diagonal[v]);
    }
    for (let t = 0; t < this.coupling.length; t++) {
      const a = indices[3 * t], b = indices[3 * t + 1], c = indices[3 * t + 2];
      const ab = f32x4.extract_lane(this.coupling[t], 0),
        bc = f32x4.extract_lane(this.coupling[t], 1);
      const ca = f32x4.extract_lane(this.coupling[t], 2);
      product[a] = addScaled(addScaled(product[a], direction[b], ab), direction[c], ca);
      product[b] = addScaled(addScaled(product[b], direction[c], bc), direction[a], ab);
      product[c] = addScaled(addScaled(product[c], direction[a], ca), direction[b], bc);
    }
    let sum: f64 = 0;
    for (let v = 0; v < product.length; v++) sum += dot(direction[v], product[v]);
    return sum;
  }
}
