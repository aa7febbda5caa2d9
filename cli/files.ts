/** Keeps a command from doing long work that it cannot save, or saving over what it reads. */
import { access, constants } from "node:fs/promises";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Image } from "../bake/mesh.ts";
import { keepOriginal } from "../bake/output/originals.ts";
import type { OutputMesh } from "../bake/output/output.ts";
import { MESH_EXTENSIONS, writeMesh } from "../bake/output/write_mesh.ts";
import { diskIo, type SourceIo } from "../bake/sources/source.ts";
import { InputError } from "../bundle/input_error.ts";
import { warn } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";

/** The files of one run. Sources are read through it, so that it learns of their companions. */
export class Files implements SourceIo {
  readonly #inputs = new Set<string>();
  readonly #outputs: { flag: string; path: string }[] = [];
  #writesMesh = false;
  readonly warn = warn;

  readonly reliesOn = (path: string): void => {
    this.#inputs.add(path);
  };

  readonly read = (path: string): Promise<Uint8Array> => {
    this.reliesOn(path);
    return diskIo.read(path);
  };

  /** A run that will write a mesh keeps its pictures' files, to copy them and not encode again. */
  readonly recallImage = async (bytes: Uint8Array, decode: () => Promise<Image>): Promise<Image> =>
    this.#writesMesh ? keepOriginal(await decode(), bytes) : await decode();

  /**
   * Checks that `path`, if there is one, is a fit place for a file of this extension, or of one in
   * a list. With a list the name picks the format, so it cannot go without an extension.
   */
  async willWrite(
    flag: string,
    path: string | undefined,
    extensions: string | readonly string[],
  ): Promise<void> {
    if (path === undefined) return;
    await checkWritable(path);
    const allowed = typeof extensions === "string" ? [extensions, ""] : extensions;
    if (!allowed.includes(extname(path).toLowerCase())) {
      const kinds = [extensions].flat().join(", ").replace(/, (?=[^,]*$)/, " or ");
      throw new UsageError(`${flag} writes a ${kinds} file, so it cannot be called ${path}`);
    }
    this.#outputs.push({ flag, path });
    this.#writesMesh ||= typeof extensions !== "string" &&
      MESH_EXTENSIONS.includes(extname(path).toLowerCase());
  }

  /** Checks that no output is another, or is a file that is relied on, or is one of `unread`. */
  async checkApart(unread: string[] = []): Promise<void> {
    await this.claimedPlaces(unread);
  }

  /** What each place is that the run reads or writes. Throws if an output shares its place. */
  async claimedPlaces(unread: string[] = []): Promise<Map<string, string>> {
    const taken = new Map<string, string>();
    for (const path of [...this.#inputs, ...unread]) {
      taken.set(await placeOf(path), `the input ${path}`);
    }
    for (const { flag, path } of this.#outputs) {
      const place = await placeOf(path);
      if (taken.has(place)) throw new UsageError(`${flag} would overwrite ${taken.get(place)}`);
      taken.set(place, `the ${flag} file ${path}`);
    }
    return taken;
  }

  /** Whether `willWrite` was told of `path`. */
  isOutput(path: string): boolean {
    return this.#outputs.some((output) => output.path === path);
  }
}

/** Writes a mesh. Its material library and pictures keep clear of all the run's other files. */
export async function saveMesh(files: Files, path: string, mesh: OutputMesh): Promise<void> {
  if (!files.isOutput(path)) await files.willWrite("--out", path, MESH_EXTENSIONS);
  const taken = await files.claimedPlaces();
  const isTaken = async (path: string): Promise<boolean> => taken.has(await placeOf(path));
  await writeMesh(path, mesh, { warn: files.warn, isTaken });
}

/** One name for a file, however it is reached, and whether or not it is there yet. */
async function placeOf(path: string): Promise<string> {
  const real = await Deno.realPath(path).catch(() => undefined);
  if (real) return real;
  const whole = resolve(path);
  return whole === dirname(whole) ? whole : join(await placeOf(dirname(whole)), basename(whole));
}

async function checkWritable(path: string): Promise<void> {
  const refusal = (cause: string) => new InputError(`Cannot write ${path}: ${cause}`);
  const stat = (path: string) => Deno.stat(path).catch(() => undefined);
  const existing = await stat(path);
  if (existing?.isDirectory || /[\\/]$/.test(path)) {
    throw refusal("it is a folder, and a file name is needed");
  }
  if (existing && !existing.isFile) return;

  // Missing folders will be made, inside the nearest one that exists.
  let folder = dirname(await placeOf(path));
  while (!await stat(folder) && folder !== dirname(folder)) folder = dirname(folder);
  if (!(await stat(folder))?.isDirectory) throw refusal(`${folder} is not a folder`);
  await access(folder, constants.W_OK).catch(() => {
    throw refusal(`the folder ${folder} cannot be written to`);
  });
}
