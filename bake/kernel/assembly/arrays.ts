// Small array tools that AssemblyScript lacks.

export const NONE: i32 = -1;

export function filled<T>(length: i32, value: T): StaticArray<T> {
  return new StaticArray<T>(length).fill(value);
}

/** A copy that is cut or zero-padded to `length`. */
export function resized<T>(values: StaticArray<T>, length: i32): StaticArray<T> {
  const copy = new StaticArray<T>(length);
  const bytes = usize(min(length, values.length)) * sizeof<T>();
  memory.copy(changetype<usize>(copy), changetype<usize>(values), bytes);
  return copy;
}

/** Some rows of `width` values, in the order of `picks`. */
export function gathered<T>(
  values: StaticArray<T>,
  picks: StaticArray<i32>,
  width: i32,
): StaticArray<T> {
  const rows = new StaticArray<T>(width * picks.length);
  for (let i = 0; i < picks.length; i++) {
    for (let k = 0; k < width; k++) rows[width * i + k] = values[width * picks[i] + k];
  }
  return rows;
}

/** Items sorted by a small integer key, in their own order within a key. */
export class Buckets {
  /** Key k's items are `items[first[k]]` up to `items[first[k + 1]]`. */
  first: StaticArray<i32>;
  items: StaticArray<i32>;

  constructor(keys: StaticArray<i32>, itemCount: i32, keyCount: i32) {
    const first = new StaticArray<i32>(keyCount + 1);
    const items = new StaticArray<i32>(itemCount);
    for (let i = 0; i < itemCount; i++) first[keys[i]]++;
    for (let k = 0; k < keyCount; k++) first[k + 1] += first[k];
    for (let i = itemCount - 1; i >= 0; i--) {
      const slot = first[keys[i]] - 1;
      first[keys[i]] = slot;
      items[slot] = i;
    }
    this.first = first;
    this.items = items;
  }
}

/** An array that grows at its end. */
export class List<T> {
  values: StaticArray<T>;
  length: i32 = 0;

  constructor(capacity: i32 = 256) {
    this.values = new StaticArray<T>(max(capacity, 4));
  }

  @inline
  push(value: T): void {
    if (this.length == this.values.length) this.values = resized<T>(this.values, 2 * this.length);
    this.values[this.length++] = value;
  }

  @inline
  at(index: i32): T {
    return this.values[index];
  }

  includes(value: T): bool {
    for (let i = 0; i < this.length; i++) if (this.values[i] == value) return true;
    return false;
  }

  toArray(): StaticArray<T> {
    return resized<T>(this.values, this.length);
  }
}

/**
 * Sorts `items[begin..end)` by `keys[item]`: a Shell sort, as runs are short and need no memory.
 */
export function sortByKey(
  items: StaticArray<i32>,
  begin: i32,
  end: i32,
  keys: StaticArray<f64>,
): void {
  let gap = 1;
  while (3 * gap < end - begin) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = begin + gap; i < end; i++) {
      const item = items[i];
      let j = i;
      for (; j - gap >= begin && keys[items[j - gap]] > keys[item]; j -= gap) {
        items[j] = items[j - gap];
      }
      items[j] = item;
    }
  }
}
