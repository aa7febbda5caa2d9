// The normal equations of a weighted fit of vertices to points given in their triangles. The matrix
// is a mass matrix, so a few conjugate gradient steps solve it; x, y and z share the lanes.

import { addScaled, dot, scale, sub, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

const STEPS = 5;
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
    for (let v = 0; v < this.move.length; v++) {
      this.move[v] = zero;
      this.residual[v] = zero;
      this.diagonal[v] = 0;
    }
  }

  /**
   * Takes a triangle's weighted sums over its samples: of each barycentric weight squared, of each
   * times the next, and of each times the difference vector.
   */
  addTriangle(triangle: i32, squares: v128, products: v128, a: v128, b: v128, c: v128): void {
    this.coupling[triangle] = products;
    this.addCorner(this.indices[3 * triangle], xOf(squares), a);
    this.addCorner(this.indices[3 * triangle + 1], yOf(squares), b);
    this.addCorner(this.indices[3 * triangle + 2], zOf(squares), c);
  }

  private addCorner(v: i32, square: f32, difference: v128): void {
    this.diagonal[v] += square;
    this.residual[v] = sub(this.residual[v], difference);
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
