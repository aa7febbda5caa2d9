// Finds the instances in view, a group at a time, and counts each into a bin by its size on screen.
// A group that is out of view costs one test, so the work follows what is seen.

// `Bin`, while it is being filled.
struct FillingBin {
  count: atomic<u32>,
  last: atomic<u32>,
  place: BinPlace,
}

struct FillingBins {
  sightings: atomic<u32>,
  all: array<FillingBin>,
}

@group(0) @binding(0) var<uniform> view: Selection;
// A sphere round each GROUP_INSTANCES instances.
@group(0) @binding(1) var<storage> groups: array<vec4f>;
@group(0) @binding(2) var<storage> instances: array<Instance>;
@group(0) @binding(3) var<storage, read_write> bins: FillingBins;
@group(0) @binding(4) var<storage, read_write> sightings: array<Sighting>;

// The bound of select.wgsl, for an error as long as the tiers' radius, in tolerances.
fn sizeOnScreen(center: vec3f, radius: f32, rounding: f32) -> f32 {
  let reach = radius + rounding;
  let depth = select(center.z - reach, 1.0, view.halfWidth > 0.0);
  let scale = SAFETY * view.focalPx / (leastCosOffAxis(center, reach, view) * depth);
  let allowedPx = view.tolerancePx - scale * rounding;
  return select(UNBOUNDED, scale * radius / allowedPx, depth > 0.0 && allowedPx > 0.0);
}

fn sight(index: u32) {
  let instance = instances[index];
  let origin = worldOrigin(instance, view);
  let center = view.viewFromWorld * origin;
  let stretch = stretchOf(instance.scale);
  let rounding = roundingOf(instance, origin);
  let isSeen = !isOutside(center, instance.radius * stretch + rounding, view);
  if (!isSeen && view.cull != 0u) {
    return;
  }
  // What is out of sight has no error.
  let size = select(1.0, sizeOnScreen(center, instance.tierRadius * stretch, rounding), isSeen);
  let bin = instance.batch * BINS + binOfSize(size);
  let own = atomicAdd(&bins.sightings, 1u);
  let turn = atomicAdd(&bins.all[bin].count, 1u);
  sightings[own] = Sighting(index, bin, turn, atomicExchange(&bins.all[bin].last, own + 1u));
}

@compute @workgroup_size(GROUP_THREADS)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x >= arrayLength(&groups)) {
    return;
  }
  let sphere = groups[thread.x];
  let center = (sphere.xyz - view.eyeHigh) - view.eyeLow;
  let radius = sphere.w + 4.0 * ROUNDING * (length(center) + sphere.w);
  if (view.cull != 0u && isOutside(view.viewFromWorld * center, radius, view)) {
    return;
  }
  let end = min((thread.x + 1u) * GROUP_INSTANCES, arrayLength(&instances));
  for (var i = thread.x * GROUP_INSTANCES; i < end; i++) {
    sight(i);
  }
}
