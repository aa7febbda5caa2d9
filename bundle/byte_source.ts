import { InputError, unreadable } from "./input_error.ts";

/** Bytes that can be read in any order. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /**
   * How many bytes have come from the disk or the network, those that nobody asked for included.
   */
  readonly fetchedBytes: number;
  /** Exactly `length` bytes, or an `InputError`. They may be a view of more: do not change them. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** The file behind a source is no longer the one that was opened. Opening it again may work. */
export class SourceChanged extends InputError {
  constructor(name: string) {
    super(unreadable(name, "it was replaced while it was open"));
  }
}

/** A source for bytes that are in memory already. */
export function memorySource(name: string, bytes: Uint8Array): ByteSource {
  const source = {
    name,
    size: bytes.length,
    fetchedBytes: 0,
    read(offset: number, length: number): Promise<Uint8Array> {
      source.fetchedBytes += length;
      return Promise.resolve(bytes.subarray(offset, offset + length));
    },
  };
  return source;
}
