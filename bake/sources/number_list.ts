/** A typed array that grows. Plain arrays of this size would exhaust the JavaScript heap. */
export class NumberList<T extends Float64Array | Float32Array | Int32Array | Uint32Array> {
  length = 0;
  #values: T;

  constructor(private readonly ArrayType: new (length: number) => T) {
    this.#values = new ArrayType(64);
  }

  push(value: number): void {
    if (this.length === this.#values.length) {
      const grown = new this.ArrayType(2 * this.length);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.length++] = value;
  }

  /** Appends `value` until the list is `length` long. */
  padTo(length: number, value: number): void {
    while (this.length < length) this.push(value);
  }

  at(index: number): number {
    return this.#values[index];
  }

  /** The numbers so far, without a copy. */
  view(): T {
    return this.#values.subarray(0, this.length) as T;
  }
}
