/** Streams of bytes and variable-length integers (LEB128, zigzagged when signed). */

/** A page that passed its checksum but makes no sense. The bundle adds its own name. */
export class MalformedPage extends Error {}

/** A number from a page, which must lie within `least..most`. */
export function within(value: number, least: number, most: number, what: string): number {
  if (value >= least && value <= most) return value;
  throw new MalformedPage(`${what} is ${value}, outside ${least} to ${most}`);
}

/** Bytes written in order. */
export class ByteWriter {
  #bytes = new Uint8Array(1024);
  #length = 0;

  /** What has been written. */
  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  byte(value: number): void {
    if (this.#length === this.#bytes.length) {
      const grown = new Uint8Array(2 * this.#length);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes[this.#length++] = value;
  }

  unsigned(value: number): void {
    for (; value > 127; value >>>= 7) this.byte(value | 128);
    this.byte(value);
  }

  signed(value: number): void {
    this.unsigned((value << 1 ^ value >> 31) >>> 0);
  }

  /** A run of bytes after its length. */
  block(bytes: Uint8Array): void {
    this.unsigned(bytes.length);
    for (let i = 0; i < bytes.length; i++) this.byte(bytes[i]);
  }
}

/** Reads what a `ByteWriter` wrote. */
export class ByteReader {
  #at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  byte(): number {
    if (this.#at >= this.bytes.length) throw new MalformedPage("it ends early");
    return this.bytes[this.#at++];
  }

  unsigned(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
    throw new MalformedPage("a number in it has no end");
  }

  /** An unsigned number that must lie within `least..most`. */
  within(least: number, most: number, what: string): number {
    return within(this.unsigned(), least, most, what);
  }

  signed(): number {
    const value = this.unsigned();
    return value >>> 1 ^ -(value & 1);
  }

  block(): Uint8Array {
    const length = this.unsigned();
    if (length > this.bytes.length - this.#at) throw new MalformedPage("it ends early");
    return this.bytes.subarray(this.#at, this.#at += length);
  }
}
