import { List, NONE } from "../../kernel/assembly/arrays.ts";
import type { Fan } from "./fan.ts";

/** The cost of a vertex that cannot go. */
export const NEVER: f32 = Infinity;

/**
 * What makes one decimator differ from another: how it prices a vertex, and which way the vertex
 * goes. `Greedy` or `Passes` decides whose turn it is. Each call is about the centre of its fan.
 */
export abstract class Rule {
  /** The edge that `choose` last picked. */
  edge: i32 = NONE;
  /** The vertices that the last collapse moved or made. */
  moved: List<i32> = new List<i32>(4);
  /** Whether a collapse may lower the guesses of the vertices round it that it does not move. */
  reachesNeighbors: bool = true;
  /** Above this cost, `choose` may stop at a guess: the vertex will not go yet. */
  wanted: f32 = NEVER;

  /** A quick estimate of the cost, which should not be above it. */
  abstract guess(fan: Fan): f32;

  /** Picks `edge` among the collapses that are allowed, and returns the cost. */
  abstract choose(fan: Fan): f32;

  /** Takes up an earlier choice again, if it still stands though vertices two rings away went. */
  recall(_fan: Fan, _edge: i32): bool {
    return false;
  }

  /** Carries out what was last chosen or recalled. */
  abstract collapse(fan: Fan): void;
}
