// Tells the streamer what this frame wants. Needs `feedback` and `chunks`.

struct Feedback {
  tally: Tally,
  // For each chunk, the most pixels of error that any patch would show without it, as the bits of
  // a float, which rise with it. Zero if no patch wants it.
  worths: array<atomic<u32>>,
}

// A chunk's address, or NONE. Resident chunks are reported too: that keeps them from ageing.
fn request(chunk: u32, errorPx: f32) -> u32 {
  let worth = bitcast<u32>(errorPx);
  // Most threads have nothing to add, and then do not queue for the word.
  if (atomicLoad(&feedback.worths[chunk]) < worth) {
    atomicMax(&feedback.worths[chunk], worth);
  }
  return chunks[chunk];
}
