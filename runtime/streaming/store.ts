/** What a pool needs of the GPU memory behind it, be that a buffer or textures. */

/** What goes to some units of a store: one array for each of its buffers or textures, in order. */
export type Planes = Uint8Array<ArrayBuffer>[];

/** A run of addresses. */
export interface Span {
  address: number;
  units: number;
}

/** GPU memory that is addressed in units. */
export interface Store {
  /** Its addresses. Nothing may lie across two segments. */
  readonly segments: Span[];
  /** Fills some whole units. */
  write(address: number, planes: Planes): void;
  /** Records a copy into another store of its kind. */
  copy(encoder: GPUCommandEncoder, from: Span, to: this, address: number): void;
  destroy(): void;
}

/** One kind of store. */
export interface Medium<S extends Store> {
  /** Over all planes. */
  unitBytes: number;
  /** The largest that the device allows. */
  mostUnits: number;
  /** A store of no more than `units`. */
  create(units: number): S;
}
