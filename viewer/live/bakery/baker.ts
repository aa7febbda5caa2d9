/** Chooses the least work that gives a version of an asset, and does it. */
import { bakeAfresh, startPool } from "../../../bake/bake.ts";
import { BakeCache } from "../../../bake/cache/bake_cache.ts";
import { removeEntry } from "../../../bake/cache/entry.ts";
import { readWorkpiece } from "../../../bake/cache/work_file.ts";
import type { PendingMesh } from "../../../bake/mesh.ts";
import { nameOf } from "../../../bake/named_files.ts";
import type { BakeSettings } from "../../../bake/options.ts";
import { type Edit, editOf, workIn } from "../../../bake/revise/edit.ts";
import { revise } from "../../../bake/revise/revise.ts";
import { openMesh } from "../../../bake/sources/load_mesh.ts";
import { diskIo } from "../../../bake/sources/source.ts";
import type { WorkerPool } from "../../../bake/workers/worker_pool.ts";
import { bytesOf, type Workpiece } from "../../../bake/workpiece.ts";
import { Bundle } from "../../../bundle/bundle.ts";
import { openFile } from "../../load/byte_sources.ts";
import type { Loaf, News, Request, Setup } from "./messages.ts";
import { RecentImages } from "./recent_images.ts";
import { sweep } from "./sweeper.ts";

/** An edit of no more work, in triangles, is not worth a draft. */
const SMALL_EDIT = 20_000;
/** Of the patches. */
const REHEARSED_SHARE = 0.03;
/** Of a workpiece: about half a million triangles. */
const MOST_REHEARSED_BYTES = 80 << 20;

/** What is remembered of the asset that was baked last. Any other's is read from the cache. */
interface Memory extends Pick<Request, "lineage" | "parent"> {
  final?: Workpiece;
  /** Where that lies. The host may not know of it, if it cancelled the bake just too late. */
  entry?: string;
  /** A later version than `final`. */
  draft?: Workpiece;
}

type Tell = (news: News) => void;

/** Look-ups overlap. Bakes take turns, as each uses every core. */
export class Baker {
  readonly #images = new RecentImages();
  #pool?: WorkerPool;
  #memory?: Memory;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly setup: Setup) {}

  /** Rejects when `signal` aborts. */
  async bake(request: Request, signal: AbortSignal, tell: Tell): Promise<Loaf> {
    const { source, settings } = request.recipe, cache = this.#cacheFor(tell);
    if (request.step === "rehearsal") {
      await (this.#turn = this.#turn.then(() => this.#rehearse(request, signal)).catch(() => {}));
      return { entry: request.parent!, isDraft: false };
    }
    const found = await cache.find(source, settings, { orRevised: true });
    for (const warning of found?.warnings ?? []) tell({ warning });
    if (found) return { entry: found.entry!, isDraft: false };

    const loaf = Promise.withResolvers<Loaf>();
    this.#turn = this.#turn.then(() => this.#bake(request, cache, signal, tell, loaf.resolve))
      .catch(loaf.reject).then(() => sweep(this.#pool));
    return await loaf.promise;
  }

  /** A first bake is served before its workpiece is written. */
  async #bake(
    request: Request,
    cache: BakeCache,
    signal: AbortSignal,
    tell: Tell,
    serve: (loaf: Loaf) => void,
  ): Promise<void> {
    signal.throwIfAborted();
    tell({ stage: "reading", fraction: 0 });
    const pool = this.#openPool(), { recipe: { source, settings }, parent } = request;
    const reading = cache.read(source);
    this.#images.next();
    const [memory, pending] = await Promise.all([this.#recall(request), openMesh(source, reading)]);
    const { edit, isDraft } = await choose(request, memory, pending);

    const effort = isDraft ? asDraft(settings) : settings;
    const onProgress = (stage: string, fraction: number): void => tell({ stage, fraction });
    const workpiece = await pool.lend(
      signal,
      () =>
        edit
          ? revise(edit, effort, pool, onProgress)
          : bakeAfresh(pending, nameOf(source), effort, pool, onProgress),
    );
    if (isDraft) {
      memory.draft = workpiece;
      return serve({ bytes: bytesOf(workpiece), isDraft });
    }

    const entry = await cache.put(reading, workpiece);
    this.#memory = { lineage: request.lineage, parent, entry, final: workpiece };
    if (!entry) return serve({ bytes: bytesOf(workpiece), isDraft });
    if (request.step === "first") serve({ entry, isDraft });
    await cache.putWorkpiece(entry, workpiece);
    // Or an afternoon's saves would push every other bake out of the cache.
    const superseded = memory.final?.hasMoved && memory.entry;
    if (superseded && superseded !== entry) await removeEntry(superseded);
    serve({ entry, isDraft });
  }

  /** Bakes a made-up edit and drops it. Code that has not run yet takes three times as long. */
  async #rehearse(request: Request, signal: AbortSignal): Promise<void> {
    const { source, settings } = request.recipe;
    const { size } = await Deno.stat(`${request.parent}.work`);
    // A baker that has baked is warm, and a large model would hold up a real save.
    if (this.#pool || size > MOST_REHEARSED_BYTES) return;
    const pool = this.#openPool();
    pool.warmUp();
    const { final } = await this.#recall(request);
    const edit = final &&
      await editOf(final, await openMesh(source, this.#cacheFor(() => {}).read(source)));
    if (!edit) return;
    const moved = [...edit.looks.keys()].slice(0, Math.ceil(REHEARSED_SHARE * edit.looks.length));
    await pool.lend(signal, () => revise({ ...edit, moved, changed: moved }, settings, pool));
  }

  #openPool(): WorkerPool {
    return this.#pool?.isClosed === false ? this.#pool : this.#pool = startPool(this.setup.threads);
  }

  async #recall({ lineage, parent }: Request): Promise<Memory> {
    const known = this.#memory;
    if (
      known?.lineage === lineage && [known.parent, known.entry ?? known.parent].includes(parent)
    ) return known;
    const final = parent ? await readWorkpiece(parent) : undefined;
    return this.#memory = { lineage, parent, entry: parent, final };
  }

  #cacheFor(tell: Tell): BakeCache {
    const reliesOn = (path: string): void => tell({ reads: path, at: Date.now() });
    return new BakeCache(this.setup.cache, {
      reliesOn,
      read(path) {
        reliesOn(path);
        return diskIo.read(path);
      },
      recallImage: (bytes, decode) => this.#images.recall(bytes, decode),
      warn: (warning) => tell({ warning }),
    }, checkBundle);
  }
}

/** The edit to follow, or none for a fresh bake; and whether to make a draft of it. */
async function choose(
  { step, recipe }: Request,
  { final, draft }: Memory,
  pending: PendingMesh,
): Promise<{ edit?: Edit; isDraft: boolean }> {
  const edit = final && await editOf(final, pending);
  const isSmall = edit && !edit.needsNewMaps && workIn(edit.surface, edit.changed) <= SMALL_EDIT;
  if (step === "final" || recipe.settings.quality === "draft") {
    return { edit: edit?.isWornOut ? undefined : edit, isDraft: false };
  }
  if (isSmall && !edit.isWornOut) return { edit, isDraft: false };
  return { edit: draft && await editOf(draft, pending) || edit, isDraft: true };
}

function asDraft(settings: BakeSettings): BakeSettings {
  return { ...settings, quality: "draft", simplifier: "slide" };
}

/** It is the frame's thread that will read it. */
async function checkBundle(path: string, name: string): Promise<Bundle> {
  using files = new DisposableStack();
  return await Bundle.open(await openFile(path, files, name));
}
