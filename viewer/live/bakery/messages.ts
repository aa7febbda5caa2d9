/** What passes between a bakery and its workers. */
import type { Recipe } from "../../load/orders.ts";

/** How a worker bakes. */
export interface Setup {
  cache: string;
  threads?: number;
  /** How far it gives way to other threads, as `nice` counts. */
  niceness: number;
}

/** One version of an asset to bake. */
export interface Request {
  /**
   * A `first` bake is the quickest that will do, and a `final` one is never a draft. A `rehearsal`
   * only readies the worker for an edit of `parent`, which is its answer.
   */
  step: "first" | "final" | "rehearsal";
  recipe: Recipe;
  /** The same for every version of an asset. */
  lineage: number;
  /** The cache's entry for its last version that was no draft. */
  parent?: string;
}

/** A bundle in the cache, or failing that, its bytes. */
export type Loaf = { isDraft: boolean } & ({ entry: string } | { bytes: Uint8Array });

/** What a worker says of a request while it works. */
export type News =
  | { reads: string; at: number }
  | { warning: string }
  | { stage: string; fraction: number };

/** To a worker. Its first message is a `Setup`. */
export type Command = { id: number } & ({ request: Request } | { cancel: true });

/** From a worker. Every request ends in a loaf or an error, even if it is cancelled. */
export type Message =
  & { id: number }
  & ({ news: News } | { loaf: Loaf } | { error: Error; badInput: boolean });
