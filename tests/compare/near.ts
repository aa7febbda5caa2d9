import assert from "node:assert/strict";

/** Asserts that `actual` is within a `share` of `expected`. */
export function assertNear(actual: number, expected: number, share: number): void {
  assert.ok(Math.abs(actual - expected) <= share * Math.abs(expected), `${actual} ≠ ${expected}`);
}
