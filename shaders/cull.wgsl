// Lists the instances in view, gives each its blocks of patches, and starts the frame's tally.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage, read_write> visible: array<VisibleInstance>;
@group(0) @binding(3) var<storage, read_write> tally: Tally;
@group(0) @binding(4) var<storage, read_write> commands: Commands;

// One instance and its blocks, or nothing.
fn needsOf(index: u32) -> vec4u {
  let instance = instances[index];
  let origin = worldOrigin(instance, view);
  let radius = instance.radius * stretchOf(instance.scale) + roundingOf(instance, origin);
  if (view.cull != 0u && isOutside(view.viewFromWorld * origin, radius, view)) {
    return vec4u();
  }
  return vec4u(1u, (instance.patchCount + BLOCK_PATCHES - 1u) / BLOCK_PATCHES, 0u, 0u);
}

var<workgroup> keptInstances: atomic<u32>;
var<workgroup> keptBlocks: atomic<u32>;

@compute @workgroup_size(SCAN_THREADS)
fn main(@builtin(local_invocation_index) thread: u32) {
  let run = runOf(thread, arrayLength(&instances));
  var own = vec4u();
  for (var i = run.x; i < run.y; i++) {
    own = cappedSum(own, needsOf(i));
  }

  var before = scan(thread, own);
  var kept = vec2u();
  for (var i = run.x; i < run.y; i++) {
    let after = cappedSum(before, needsOf(i));
    if (after.x > before.x && after.y <= view.blockCapacity) {
      visible[before.x] = VisibleInstance(i, before.y);
      kept = after.xy;
    }
    before = after;
  }
  atomicMax(&keptInstances, kept.x);
  atomicMax(&keptBlocks, kept.y);
  workgroupBarrier();

  if (thread == 0u) {
    let blockCount = atomicLoad(&keptBlocks);
    let dropped = (scanTotal().y - blockCount) * BLOCK_PATCHES;
    let count = atomicLoad(&keptInstances);
    tally = Tally(Amounts(), Amounts(), 0u, dropped, count, blockCount, 0u, SELECTION_ATTEMPTS);
    commands.select = groupsFor(blockCount);
  }
}
