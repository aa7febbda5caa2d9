// Writes each instance in view at its place in the list, which so runs from front to back.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> batches: array<Batch>;
@group(0) @binding(2) var<storage> bins: Bins;
@group(0) @binding(3) var<storage> sightings: array<Sighting>;
@group(0) @binding(4) var<storage, read_write> visible: array<VisibleInstance>;

// A bin of up to this many is sorted, so that surfaces which coincide do not flicker.
const MOST_SORTED = 64u;

@compute @workgroup_size(GROUP_THREADS)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x >= bins.sightings) {
    return;
  }
  let sighting = sightings[thread.x];
  let bin = bins.all[sighting.bin];
  if (bin.count == 0u) {
    return;
  }
  var turn = sighting.turn;
  if (bin.count <= MOST_SORTED) {
    turn = 0u;
    for (var other = bin.last; other > 0u; other = sightings[other - 1u].earlier) {
      turn += u32(sightings[other - 1u].instance < sighting.instance);
    }
  }
  let blocks = select(0u, blocksFor(batches[sighting.bin / BINS].patchCount), bin.place.tier == NONE);
  visible[bin.place.firstListed + turn] = VisibleInstance(sighting.instance, bin.place.word + turn * blocks);
}
