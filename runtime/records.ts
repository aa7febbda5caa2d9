/**
 * The host's view of shaders/records.wgsl, which is the one place where the layouts are written.
 */
import {
  type IntrinsicDefinition,
  makeShaderDataDefinitions,
  type StructDefinition,
} from "webgpu-utils";
import { SHADERS } from "./shaders.ts";

type Value = number | boolean | ArrayLike<number> | { [field: string]: Value };

const { structs } = makeShaderDataDefinitions(SHADERS.records);

/** The first record that an edited records.wgsl lays out otherwise than the host does. */
export function changedRecord(edited: string): string | undefined {
  if (edited === SHADERS.records) return;
  const { structs: others } = makeShaderDataDefinitions(edited);
  const isSame = (name: string): boolean =>
    JSON.stringify(structs[name]) === JSON.stringify(others[name]);
  return Object.keys(structs).find((name) => !isSame(name));
}

/** The size of a record. */
export function sizeOf(record: string): number {
  return structs[record].size;
}

/** Where a field of a record starts, in bytes. */
export function offsetOf(record: string, field: string): number {
  return structs[record].fields[field].offset;
}

/** An array of one kind of record, in the host's memory. */
export class Records {
  readonly #struct: StructDefinition;
  readonly #words: Record<"u" | "i" | "f", Uint32Array | Int32Array | Float32Array>;

  constructor(record: string, readonly bytes: ArrayBuffer) {
    this.#struct = structs[record];
    this.#words = {
      u: new Uint32Array(bytes),
      i: new Int32Array(bytes),
      f: new Float32Array(bytes),
    };
  }

  /** `count` records of zeros. */
  static create(record: string, count = 1): Records {
    return new Records(record, new ArrayBuffer(count * sizeOf(record)));
  }

  /** Sets some fields of one record. A matrix's columns come with their padding. */
  set(index: number, fields: Record<string, Value>): this {
    this.#write(this.#struct, index * this.#struct.size, fields);
    return this;
  }

  /** Reads a `u32` field, or one inside a field that is a struct. */
  get(index: number, field: string, inner?: string): number {
    const { offset, type } = this.#struct.fields[field];
    const within = inner ? (type as StructDefinition).fields[inner].offset : 0;
    return this.#words.u[(index * this.#struct.size + offset + within) / 4];
  }

  #write(struct: StructDefinition, start: number, fields: Record<string, Value>): void {
    for (const name in fields) {
      const value = fields[name];
      const { offset, type } = struct.fields[name];
      if ("fields" in type) {
        this.#write(type as StructDefinition, start + offset, value as Record<string, Value>);
        continue;
      }
      // `u32` starts with its kind of number, and `vec3u` ends with it.
      const { type: wgsl } = type as IntrinsicDefinition;
      const words = this.#words[(wgsl.length === 3 ? wgsl[0] : wgsl.at(-1)) as "u" | "i" | "f"];
      if (typeof value === "object") words.set(value as ArrayLike<number>, (start + offset) / 4);
      else words[(start + offset) / 4] = Number(value);
    }
  }
}
