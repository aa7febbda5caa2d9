const BLOCK_BYTES = 1 << 16;

/** Bytes that take memory only as they arrive, whatever size was promised, and never move. */
export class GrowingBytes {
  readonly #blocks: Uint8Array[] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const at = this.#length % BLOCK_BYTES;
      if (at === 0) this.#blocks.push(new Uint8Array(BLOCK_BYTES));
      const part = bytes.subarray(done, done + BLOCK_BYTES - at);
      this.#blocks.at(-1)!.set(part, at);
      done += part.length;
      this.#length += part.length;
    }
  }

  /** A copy of a range that has arrived. */
  copy(offset = 0, length: number = this.#length): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const block = this.#blocks[Math.floor((offset + done) / BLOCK_BYTES)];
      const at = (offset + done) % BLOCK_BYTES;
      const part = block.subarray(at, at + length - done);
      bytes.set(part, done);
      done += part.length;
    }
    return bytes;
  }

  /** Whether `bytes` agree with those from `offset`, as far as these have arrived. */
  agrees(offset: number, bytes: Uint8Array): boolean {
    const shared = Math.max(0, Math.min(bytes.length, this.#length - offset));
    return this.copy(offset, shared).every((byte, i) => byte === bytes[i]);
  }
}
