// What every kernel exports for `Kernel` in ../kernel.ts. The heap is a bump allocator, so a kernel
// must keep no heap object in a global across `reset`.

export function allocate(bytes: i32): usize {
  return __new(bytes, idof<StaticArray<u8>>());
}

export function reset(): void {
  heap.reset();
}
