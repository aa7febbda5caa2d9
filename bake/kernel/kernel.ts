/** The host's side of a WASM kernel: loading it, and moving arrays in and out. */
import { checkpoint } from "../workers/checkpoint.ts";

type NumberArray =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Uint32Array
  | Int32Array
  | Float32Array
  | Float64Array;

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** An address in a kernel's memory. */
export type Pointer = number;

interface RuntimeExports {
  memory: WebAssembly.Memory;
  allocate(bytes: number): Pointer;
  reset(): void;
}

/** AssemblyScript keeps an object's size in bytes just before it. */
const SIZE_OFFSET = -4;

const modules = new Map<string, Promise<WebAssembly.Module>>();
const instances = new Map<string, unknown>();

/** One instance of a kernel, with a memory of its own that only grows until `reset`. */
export class Kernel<Exports> {
  #memory: Uint8Array = new Uint8Array();

  private constructor(readonly exports: Exports & RuntimeExports) {}

  /** A fresh instance. The module is compiled once for each thread. */
  static async load<Exports>(url: URL): Promise<Kernel<Exports>> {
    if (!modules.has(url.href)) modules.set(url.href, WebAssembly.compileStreaming(fetch(url)));
    const abort = (): never => {
      throw new Error(`The kernel ${url.pathname.split("/").pop()} aborted`);
    };
    const instance = await WebAssembly.instantiate(await modules.get(url.href)!, {
      env: { abort },
      host: { checkpoint },
    });
    return new Kernel(instance.exports as Exports & RuntimeExports);
  }

  /** This thread's one instance, reset. Many small tasks would spend their time on fresh pages. */
  static async reuse<Exports>(url: URL): Promise<Kernel<Exports>> {
    if (!instances.has(url.href)) instances.set(url.href, await Kernel.load(url));
    const kernel = instances.get(url.href) as Kernel<Exports>;
    kernel.reset();
    return kernel;
  }

  /** All of its memory. Growing it empties the old view. */
  get #bytes(): Uint8Array {
    if (this.#memory.length === 0) this.#memory = new Uint8Array(this.exports.memory.buffer);
    return this.#memory;
  }

  /** Copies `values` in, for a parameter declared as a `StaticArray` of the same element type. */
  put(values: NumberArray): Pointer {
    const pointer = this.exports.allocate(values.byteLength) >>> 0;
    this.#bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), pointer);
    return pointer;
  }

  /** A `StaticArray` in place. The view dies when the kernel next allocates. */
  view<T extends NumberArray>(type: ArrayType<T>, pointer: Pointer): T {
    const { buffer } = this.exports.memory;
    const bytes = new DataView(buffer).getUint32((pointer >>> 0) + SIZE_OFFSET, true);
    return new type(buffer as ArrayBuffer, pointer >>> 0, bytes / type.BYTES_PER_ELEMENT);
  }

  /** Copies a `StaticArray` out. */
  take<T extends NumberArray>(type: ArrayType<T>, pointer: Pointer): T {
    return this.view(type, pointer).slice() as T;
  }

  /** Frees everything that was allocated. */
  reset(): void {
    this.exports.reset();
  }
}
