// Binomial's Basis Universal transcoder, in the build that three.js carries.

import { createRequire } from "node:module";
import { CUT_OFF, viewOf } from "./picture_format.ts";
import type { Raster } from "./raster.ts";

/** The part of the transcoder's `KTX2File` that we use. */
interface Ktx2File {
  isValid(): boolean;
  getWidth(): number;
  getHeight(): number;
  startTranscoding(): boolean;
  transcodeImage(
    into: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    flags: number,
    firstChannel: number,
    secondChannel: number,
  ): boolean;
  close(): void;
  delete(): void;
}

interface Transcoder {
  initializeBasis(): void;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
}

const RGBA32 = 13;
/** The header has a Vulkan format here, which is 0 for Basis data. */
const VK_FORMAT_AT = 12;

let transcoder: Promise<Transcoder> | undefined;

/** Decodes the largest level of a KTX2 in ETC1S or UASTC, with or without Zstandard, to RGBA. */
export async function decodeKtx2(bytes: Uint8Array): Promise<Raster> {
  if (viewOf(bytes).getUint32(VK_FORMAT_AT, true) !== 0) {
    throw new Error("only Basis ETC1S and UASTC are read");
  }
  const file = new (await (transcoder ??= loadTranscoder())).KTX2File(bytes);
  try {
    if (!file.isValid() || !file.startTranscoding()) throw new Error(CUT_OFF);
    const width = file.getWidth(), height = file.getHeight();
    const data = new Uint8Array(4 * width * height);
    if (!file.transcodeImage(data, 0, 0, 0, RGBA32, 0, -1, -1)) throw new Error(CUT_OFF);
    return { width, height, channels: 4, maxValue: 255, data };
  } finally {
    file.close();
    file.delete();
  }
}

/** It is a classic script in a package of modules, so importing it would give nothing. */
async function loadTranscoder(): Promise<Transcoder> {
  const { resolve } = createRequire(import.meta.resolve("three"));
  const stem = "three/addons/libs/basis/basis_transcoder";
  const script = await Deno.readTextFile(resolve(`${stem}.js`));
  const wasmBinary = await Deno.readFile(resolve(`${stem}.wasm`));
  // With `process` in sight it would look for Node's `require`.
  const create = new Function("process", `${script}; return BASIS;`)();
  const loaded: Transcoder = await create({ wasmBinary });
  loaded.initializeBasis();
  return loaded;
}
