import { digestOf } from "../../../bake/cache/digest.ts";
import type { Image } from "../../../bake/mesh.ts";
import { share } from "../../../bake/workers/share.ts";

/** The pictures of the last mesh that was read. Decoding them takes longer than an edit's bake. */
export class RecentImages {
  #earlier = new Map<string, Image>();
  #latest = new Map<string, Image>();

  /** To be called before each mesh is read. */
  next(): void {
    // A mesh that failed before its pictures will be saved again.
    if (this.#latest.size > 0) [this.#earlier, this.#latest] = [this.#latest, new Map()];
  }

  /** As `SourceIo.recallImage`. They are kept in shared memory, so that no bake copies them. */
  async recall(bytes: Uint8Array, decode: () => Promise<Image>): Promise<Image> {
    const key = digestOf(bytes);
    const image = this.#latest.get(key) ?? this.#earlier.get(key) ?? share(await decode());
    this.#latest.set(key, image);
    return image;
  }
}
