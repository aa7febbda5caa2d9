/**
 * Compiles each `bake/TOPIC/assembly/main.ts` to `bake/TOPIC/TOPIC.wasm`. Topics may be named to
 * build only those. With `--check`, writes nothing and fails if a committed file is out of date.
 */
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

const BAKE = resolve(import.meta.dirname!, "../bake");
const INLINE_EXPRESSIONS = 90;
const FLAGS = [
  ..."-O3 --runtime stub --enable simd --uncheckedBehavior always --noAssert".split(" "),
  // 112 warns of v128 in any exported function, though none of those reaches the host.
  ...["--disableWarning", "112"],
];

/** Imports are written as everywhere else here, but the compiler adds `.ts` and knows no `type`. */
function readFile(name: string, baseDir: string): string | null {
  const path = resolve(baseDir, name.replace(/\.ts\.ts$/, ".ts"));
  if (!existsSync(path)) return null;
  return readFileSync(path, "utf8").replace(/^import[^;]*;/gm, (i) => i.replace(/\btype /g, ""));
}

async function compile(topic: string): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const entries = [`${topic}/assembly/main.ts`, "kernel/assembly/memory.ts"];
  const { error, stderr } = await asc.main(
    [...entries, "--baseDir", BAKE, "--outFile", "kernel.wasm", ...FLAGS],
    { readFile, writeFile: (_name, contents) => void (binary = contents as Uint8Array) },
  );
  if (error) {
    console.error(stderr.toString());
    Deno.exit(1);
  }
  return inlined(binary);
}

/** Kernels are written as many small functions, and `@inline` on one is not valid TypeScript. */
function inlined(binary: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } =
    binaryen.Features;
  module.setFeatures(
    SIMD128 | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt,
  );
  const usual = binaryen.getAlwaysInlineMaxSize();
  binaryen.setAlwaysInlineMaxSize(INLINE_EXPRESSIONS);
  module.optimize();
  binaryen.setAlwaysInlineMaxSize(usual);
  return module.emitBinary();
}

const named = Deno.args.filter((arg) => !arg.startsWith("--"));
const topics = named.length > 0 ? named : [...Deno.readDirSync(BAKE)]
  .map((entry) => entry.name)
  .filter((topic) => existsSync(join(BAKE, topic, "assembly/main.ts")));

for (const topic of topics) {
  const path = join(BAKE, topic, `${topic}.wasm`);
  const binary = await compile(topic);
  if (!Deno.args.includes("--check")) {
    Deno.writeFileSync(path, binary);
  } else if (!existsSync(path) || Buffer.compare(binary, readFileSync(path)) !== 0) {
    console.error(`${path} does not match its source: run \`deno task kernels\``);
    Deno.exit(1);
  }
}
