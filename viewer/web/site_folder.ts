/** A folder that exports share with the user. Only what an export wrote is replaced or removed. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { writeFileAtomically } from "../../bake/write_file.ts";
import { InputError } from "../../bundle/input_error.ts";

/** Lists what exports have written, as `sha256sum` does. A file that was edited is the user's. */
const LEDGER_FILE = ".tessera-export";
/** No other name is believed, so a ledger cannot reach out of its folder. */
const LEDGER_LINE = /^[0-9a-f]{64} {2}(bundles\/)?\w[\w.-]*$/;
const NAME_COLUMN = 66;

/** Writes one export. Names are relative, with forward slashes. */
export class SiteFolder {
  readonly #written = new Set<string>();

  private constructor(private readonly folder: string, private readonly ledger: Set<string>) {}

  /** The folder need not exist. */
  static async open(folder: string): Promise<SiteFolder> {
    const text = await Deno.readTextFile(join(folder, LEDGER_FILE)).catch(() => "");
    const lines = text.split(/\r?\n/).filter((line) => LEDGER_LINE.test(line));
    return new SiteFolder(folder, new Set(lines));
  }

  /** Rejects if writing there would lose something. Returns whether `bytes` are there already. */
  async check(name: string, bytes?: Uint8Array): Promise<boolean> {
    const line = await this.#lineOnDisk(name);
    if (bytes && line === lineOf(name, bytes)) return true;
    if (line === undefined || this.ledger.has(line)) return false;
    throw new InputError(
      `Cannot write ${join(this.folder, name)}: it is not from an export, or was changed since. ` +
        "Move it away, or export to another folder",
    );
  }

  /** The ledger hears of a file first, so an export that is killed leaves none that is unknown. */
  async write(name: string, bytes: Uint8Array): Promise<void> {
    const isThere = await this.check(name, bytes), line = lineOf(name, bytes);
    this.#written.add(line);
    // The user's own copy of a bundle serves as well, and stays the user's.
    if (isThere) return;
    this.ledger.add(line);
    await this.#saveLedger();
    await writeFileAtomically(join(this.folder, name), bytes);
  }

  /** Removes what only earlier exports needed, but for the `inputs` among it. */
  async removeStale(inputs: string[]): Promise<void> {
    const realPath = (path: string): Promise<string> => Deno.realPath(path).catch(() => path);
    const spared = new Set(await Promise.all(inputs.map(realPath)));
    for (const line of this.ledger.difference(this.#written)) {
      const name = line.slice(NAME_COLUMN), path = join(this.folder, name);
      const isStale = await this.#lineOnDisk(name) === line && !spared.has(await realPath(path));
      // One that cannot be removed harms nothing, and is tried again next time.
      if (isStale && !await Deno.remove(path).then(() => true, () => false)) continue;
      this.ledger.delete(line);
    }
    await this.#saveLedger();
  }

  #saveLedger(): Promise<void> {
    const text = [...this.ledger].map((line) => `${line}\n`).join("");
    return writeFileAtomically(join(this.folder, LEDGER_FILE), new TextEncoder().encode(text));
  }

  /** Undefined if nothing is there, and empty for what cannot be read as a file. */
  async #lineOnDisk(name: string): Promise<string | undefined> {
    const path = join(this.folder, name);
    if (!await Deno.lstat(path).catch(() => undefined)) return;
    if (!(await Deno.stat(path).catch(() => undefined))?.isFile) return "";
    return await Deno.readFile(path).then((bytes) => lineOf(name, bytes), () => "");
  }
}

function lineOf(name: string, bytes: Uint8Array): string {
  return `${createHash("sha256").update(bytes).digest("hex")}  ${name}`;
}
