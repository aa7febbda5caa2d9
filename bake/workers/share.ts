type ViewType = new (buffer: SharedArrayBuffer) => ArrayBufferView;

function copyView(view: ArrayBufferView): ArrayBufferView {
  const buffer = new SharedArrayBuffer(view.byteLength);
  new Uint8Array(buffer).set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
  // A `Buffer` from Node's API is a Uint8Array whose constructor is deprecated.
  return new (view instanceof Uint8Array ? Uint8Array : view.constructor as ViewType)(buffer);
}

/**
 * A copy of plain data with every typed array in shared memory, so that sending it to a worker
 * costs nothing. Arrays that are shared already stay put, and what occurs twice is copied once.
 */
export function share<T>(data: T): T {
  return withViews(
    data,
    (view) => view.buffer instanceof SharedArrayBuffer ? view : copyView(view),
  );
}

/** As `share`, but every array is a copy. */
export function copyShared<T>(data: T): T {
  return withViews(data, copyView);
}

/** A copy of plain data, with `change` of each typed array in its place. */
export function withViews<T>(data: T, change: (view: ArrayBufferView) => unknown): T {
  const copies = new Map<object, unknown>();
  const copyObject = (value: object): unknown => {
    if (ArrayBuffer.isView(value)) return change(value);
    if (Array.isArray(value)) return value.map(copy);
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, copy(member)]));
  };
  const copy = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (!copies.has(value)) copies.set(value, copyObject(value));
    return copies.get(value);
  };
  return copy(data) as T;
}

/** Zeros in shared memory. */
export function sharedArray<T>(
  type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
  length: number,
): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}
