// The heap is a bump allocator that takes back only its last block. A scratch area is one block
// that is stretched over all that was allocated after it, so that a large mesh's stages can use the
// same memory in turn.

/** The allocator keeps a block's size just before it. */
const SIZE_BYTES = sizeof<usize>();

export function beginScratch(): usize {
  return heap.alloc(0);
}

/** Frees everything that was allocated since `beginScratch` gave `start`. */
export function endScratch(start: usize): void {
  const end = heap.alloc(0);
  store<usize>(start - SIZE_BYTES, end + load<usize>(end - SIZE_BYTES) - start);
  heap.free(start);
}
