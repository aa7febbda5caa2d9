import { storageBuffer } from "../buffers.ts";
import { NONE } from "./layout.ts";

/** Where the shaders find each chunk: its address in its pool, or NONE. */
export class AddressTable {
  readonly buffer: GPUBuffer;
  /** How many addresses have been set anew. */
  changes = 0;
  /** By chunk. Only `set` may change them. */
  readonly addresses: Uint32Array<ArrayBuffer>;
  #changed = { first: 0, end: Infinity };

  constructor(private readonly device: GPUDevice, chunks: number) {
    this.addresses = new Uint32Array(chunks).fill(NONE);
    this.buffer = storageBuffer(device, "chunks", this.addresses.byteLength);
  }

  /** Whether the GPU has yet to hear of a change. */
  get isChanged(): boolean {
    return this.#changed.end > 0;
  }

  set(id: number, address: number): void {
    if (this.addresses[id] === address) return;
    this.addresses[id] = address;
    this.changes++;
    this.#changed.first = Math.min(this.#changed.first, id);
    this.#changed.end = Math.max(this.#changed.end, id + 1);
  }

  /** Tells the GPU. */
  flush(): void {
    if (!this.isChanged) return;
    const words = this.addresses.subarray(this.#changed.first, this.#changed.end);
    this.device.queue.writeBuffer(this.buffer, words.byteOffset, words);
    this.#changed = { first: Infinity, end: 0 };
  }
}
