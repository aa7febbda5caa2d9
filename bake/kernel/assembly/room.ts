import { type List, resized } from "./arrays.ts";

/**
 * A list's array, with room for `capacity` items. A hot loop that writes there and sets the length
 * afterwards keeps its count in a register, which `push` cannot.
 */
export function roomIn<T>(list: List<T>, capacity: i32): StaticArray<T> {
  if (list.values.length < capacity) list.values = resized<T>(list.values, capacity + capacity / 2);
  return list.values;
}

/** Adds all of `items` to the end of `list`. */
export function append<T>(list: List<T>, items: List<T>): void {
  const values = roomIn<T>(list, list.length + items.length);
  const end = changetype<usize>(values) + list.length * sizeof<T>();
  memory.copy(end, changetype<usize>(items.values), items.length * sizeof<T>());
  list.length += items.length;
}
