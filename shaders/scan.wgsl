// A prefix sum over one workgroup, whose threads each own a run of a list. Allocating this way, and
// not with atomics, keeps the order of triangles, and so the picture, the same in every run.

const SCAN_THREADS = 128u;

var<workgroup> runSums: array<vec4u, SCAN_THREADS + 1u>;

// The first item of a thread's run, and the one after its last.
fn runOf(thread: u32, count: u32) -> vec2u {
  let each = (count + SCAN_THREADS - 1u) / SCAN_THREADS;
  return min(vec2u(thread, thread + 1u) * each, vec2u(count));
}

// A sum that sticks at a size that no buffer has, where a plain one might wrap round and seem to
// fit.
fn cappedSum(a: vec4u, b: vec4u) -> vec4u {
  return min(a + b, vec4u(1u << 30u));
}

// The sum over the threads before this one. Afterwards `scanTotal` has the sum over all.
fn scan(thread: u32, own: vec4u) -> vec4u {
  runSums[thread + 1u] = own;
  workgroupBarrier();
  if (thread == 0u) {
    for (var i = 0u; i < SCAN_THREADS; i++) {
      runSums[i + 1u] = cappedSum(runSums[i + 1u], runSums[i]);
    }
  }
  workgroupBarrier();
  return runSums[thread];
}

fn scanTotal() -> vec4u {
  return runSums[SCAN_THREADS];
}
