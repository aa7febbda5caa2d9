import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../../bundle/input_error.ts";
import { digestOf } from "../cache/digest.ts";
import { diskIo } from "../sources/source.ts";
import { writeFileAtomically } from "../write_file.ts";
import type { OutputMesh, Writer } from "./output.ts";

const WRITERS = new Map<string, () => Promise<Writer>>([
  [".glb", async () => (await import("./glb.ts")).writeGlb],
  [".obj", async () => (await import("./obj.ts")).writeObj],
  [".ply", async () => (await import("./ply.ts")).writePly],
]);

/** What the name of a mesh to write may end in, in any letter case. */
export const MESH_EXTENSIONS: readonly string[] = [...WRITERS.keys()];

/** At four bytes each, these leave room for an ending in a file name of 255 bytes. */
const MOST_STEM_CHARACTERS = 48;

export interface WriteOptions {
  /** Picks the format, as for a pipe. Default: what the path ends in. */
  extension?: string;
  /** Told once of all that the format cannot hold. Default: a line on standard error. */
  warn?(message: string): void;
  /** Whether a file must be left alone. A companion file then takes another name. */
  isTaken?(path: string): boolean | Promise<boolean>;
}

/**
 * Writes a mesh in the format that `path` ends in, with any material library and pictures beside
 * it. Gives the paths written. The mesh's own comes last, so it never names a file that is missing.
 */
export async function writeMesh(
  path: string,
  mesh: OutputMesh,
  { extension = extname(path).toLowerCase(), warn = diskIo.warn, isTaken }: WriteOptions = {},
): Promise<string[]> {
  const loadWriter = WRITERS.get(extension);
  const refusal = (cause: string) => new InputError(`Cannot write ${path}: ${cause}`);
  if (!loadWriter) throw refusal(`a mesh file's name ends in one of ${MESH_EXTENSIONS.join(", ")}`);
  const fault = findFault(mesh);
  if (fault) throw refusal(fault);

  const files = new Map<string, Uint8Array | Uint8Array[]>(), losses = new Set<string>();
  const write = await loadWriter(), stem = plainStemOf(path);
  const chunks = await write(mesh, {
    lose: (what) => losses.add(what),
    async addFile(ending, bytes) {
      for (let attempt = 1;; attempt++) {
        const name = `${stem}${attempt > 1 ? `_${attempt}` : ""}${ending}`;
        const place = join(dirname(path), name);
        if (await isTaken?.(place)) continue;
        files.set(place, bytes);
        return name;
      }
    },
  });
  for (const [place, bytes] of files.set(path, chunks)) await writeFileAtomically(place, bytes);
  if (losses.size > 0) {
    const format = extension.slice(1).toUpperCase();
    warn(`${path} lacks what ${format} cannot hold: ${[...losses].join(", ")}.`);
  }
  return [...files.keys()];
}

function findFault({ positions, indices }: OutputMesh): string | undefined {
  for (let corner = 0; corner < indices.length; corner++) {
    const at = 3 * indices[corner];
    if (Number.isFinite(positions[at] + positions[at + 1] + positions[at + 2])) continue;
    return `vertex ${indices[corner]} has no finite position`;
  }
}

/** The file's name as one word that no OBJ or PLY reader takes for a path, comment or option. */
function plainStemOf(path: string): string {
  const stem = basename(path, extname(path));
  const plain = [...stem.replace(/^[-.]|[^\p{L}\p{M}\p{N}_.-]/gu, "_")]
    .slice(0, MOST_STEM_CHARACTERS).join("");
  // Otherwise "a b.obj" would replace the library of "a_b.obj".
  return plain === stem ? stem : `${plain}_${digestOf(stem).slice(0, 4)}`;
}
