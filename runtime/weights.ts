/** A patch's weight multiplies its tolerance. It is kept as a byte: how many steps it is above 1. */
import type { Bundle } from "../bundle/bundle.ts";
import type { Instance } from "./instance.ts";

/** The highest `maxWeight` that a scene may set. */
export const MAX_WEIGHT = 8;
/** The steps from one whole weight to the next. */
export const WEIGHT_STEPS = 32;

/** The steps of each patch, before any instance's cap. A bundle that is missing stays strict. */
export type Weights = Map<Bundle, Uint8Array>;

/** Rounds down, so that no weight is above the one that was asked for. */
export function stepsOf(weight = 1): number {
  return Math.floor(WEIGHT_STEPS * (Math.min(weight, MAX_WEIGHT) - 1));
}

/** Whether weights may loosen an instance at all. */
export function isWeighted({ maxWeight }: Instance): boolean {
  return stepsOf(maxWeight) > 0;
}

/** What the tolerance is multiplied by for one patch of an instance, given its bundle's steps. */
export function weightOf({ maxWeight }: Instance, patch: number, steps?: Uint8Array): number {
  return 1 + Math.min(steps?.[patch] ?? 0, stepsOf(maxWeight)) / WEIGHT_STEPS;
}
