// Chooses for each patch the coarsest level whose error is within the tolerance on screen: section
// 4.3 of Lambert, Bénard and Guennebaud 2018, made to hold at every point of the patch.
//
// A drawn point P and its source point P + v lie at most
//     focal * |v × d| / (cos θ * depth of (P + v))
// pixels apart, where d is the direction to P, and θ its angle to the view's axis. Each factor is
// taken at its worst over the patch. docs/method.md has the steps.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage> patches: array<Patch>;
@group(0) @binding(3) var<storage> levels: array<Level>;
@group(0) @binding(4) var<storage> visible: array<VisibleInstance>;
@group(0) @binding(5) var<storage> chunks: array<u32>;
@group(0) @binding(6) var<storage, read_write> feedback: Feedback;
@group(0) @binding(7) var<storage, read_write> blocks: array<Block>;
@group(0) @binding(8) var<storage, read_write> choices: array<Choice>;

// An instance as this view sees it.
struct Placement {
  viewFromGrid: mat3x3f,
  origin: vec3f,
  eye: vec4f,
  // The least and the most that the scale lengthens anything.
  shrink: f32,
  stretch: f32,
  rounding: f32,
  maxWeight: u32,
}

// A patch as this view sees it.
struct Sight {
  // On the grid: the direction to its centre, and how far from that its points are seen.
  direction: vec3f,
  sinSpread: f32,
  cosSpread: f32,
  // Lower bounds: on cos θ, on any point's depth and distance, and on a source point's distance.
  cosOffAxis: f32,
  depth: f32,
  distance: f32,
  sourceDistance: f32,
}

fn placementOf(instance: Instance) -> Placement {
  let origin = worldOrigin(instance, view);
  let size = abs(instance.scale);
  let worldFromGrid = mat3x3f(
    rotate(instance.rotation, vec3f(instance.scale.x, 0.0, 0.0)),
    rotate(instance.rotation, vec3f(0.0, instance.scale.y, 0.0)),
    rotate(instance.rotation, vec3f(0.0, 0.0, instance.scale.z)),
  );
  return Placement(
    view.viewFromWorld * worldFromGrid,
    view.viewFromWorld * origin,
    eyeOnGrid(instance, view),
    min(size.x, min(size.y, size.z)),
    stretchOf(size),
    roundingOf(instance, origin),
    // A shadow falls on other surfaces, where neither pattern nor cover hides its outline.
    select(instance.maxWeight, 0u, view.isShadow != 0u),
  );
}

// `center` and `radius` are the patch's sphere in view space.
fn sightOf(index: u32, placement: Placement, center: vec3f, radius: f32) -> Sight {
  var sight: Sight;
  let toPatch = patches[index].center * placement.eye.w - placement.eye.xyz;
  let gridRadius = patches[index].radius * placement.eye.w;
  let gridDistance = max(length(toPatch), 1e-3);
  sight.direction = toPatch / gridDistance;
  sight.sinSpread = min(gridRadius / gridDistance, 1.0);
  sight.cosSpread = sqrt(1.0 - sight.sinSpread * sight.sinSpread);

  let distance = length(center);
  sight.cosOffAxis = leastCosOffAxis(center, radius, view);
  // Along parallel rays, everything is as large as at a depth of one.
  sight.depth = select(center.z - radius, 1.0, placement.eye.w == 0.0);
  sight.distance = select(distance - radius, 1.0, placement.eye.w == 0.0);

  // Close up, a sphere is a poor stand-in for a flat patch: use a disc too.
  if (sight.sinSpread > 0.25) {
    // Where level 0 is the base triangle, its error is how far the source strays from that plane.
    let first = patches[index].firstLevel;
    let isFlat = levels[first].factor == 1u || levels[first].vertexCount == 3u;
    let thickness = select(gridRadius, levels[first].isotropicError, isFlat);
    let height = abs(dot(toPatch, patches[index].normal));
    let beside = sqrt(max(gridDistance * gridDistance - height * height, 0.0));
    let gap = max(vec2f(height - thickness, beside - gridRadius), vec2f());
    sight.sourceDistance = length(gap) * placement.shrink - placement.rounding;
  }
  return sight;
}

// The error across any of the directions in which the patch is seen, as a share of the isotropic
// one.
fn shareSeen(level: u32, sight: Sight) -> f32 {
  let d = sight.direction;
  let diagonal = unpack4x8unorm(levels[level].diagonal).xyz * 255.0;
  let offDiagonal = unpack4x8unorm(levels[level].offDiagonal).xyz * 255.0 - FORM_ZERO;
  let form = FORM_STEP * (dot(diagonal, d * d) + 2.0 * dot(offDiagonal, d.xxy * d.yzz));
  // The share is a sine, and the spread adds to its angle.
  let sine = sqrt(clamp(form + 1e-6, 0.0, 1.0));
  let widened = sine * sight.cosSpread + sqrt(1.0 - sine * sine) * sight.sinSpread;
  return select(widened, 1.0, sine >= sight.cosSpread);
}

fn errorPx(level: u32, placement: Placement, sight: Sight) -> f32 {
  var longest = levels[level].isotropicError;
  var share = 1.0;
  if (view.metric == METRIC_VIEW) {
    share = shareSeen(level, sight);
  } else if (view.metric == METRIC_HAUSDORFF) {
    longest *= unpack4x8unorm(levels[level].diagonal).w;
  } else if (view.metric == METRIC_EDGE) {
    longest = levels[level].edgeLength;
  }
  let across = longest * share * placement.stretch + placement.rounding;
  let along = longest * placement.stretch + placement.rounding;

  let drawnDistance = max(sight.distance, sight.sourceDistance - along);
  let drawnDepth = max(drawnDistance * sight.cosOffAxis, view.near);
  let sourceDepth = max(sight.depth, drawnDepth - along);
  if (sourceDepth <= 0.0) {
    return UNBOUNDED;
  }
  return SAFETY * view.focalPx * across / (sight.cosOffAxis * sourceDepth);
}

// The resolution that the patch's maps are drawn at, if it faces the eye from its
// nearest point. In DETAIL_STEPS, rounded up.
fn detailOf(index: u32, placement: Placement, sight: Sight) -> u32 {
  let distance = max(sight.distance, sight.sourceDistance);
  let depth = max(max(sight.depth, distance * sight.cosOffAxis), view.near);
  let span = patches[index].span * placement.stretch;
  let spanPx = view.focalPx * span / (depth * sqrt(sight.cosOffAxis));
  return u32(clamp(ceil(DETAIL_STEPS * (log2(spanPx) + SHARPENING)), 0.0, 255.0));
}

// The finest level on the way to `wanted` that about halves it `coarsening` times.
fn coarsened(first: u32, wanted: Choice) -> Choice {
  let most = f32(levels[wanted.level].vertexCount) * exp2(0.5 - f32(feedback.tally.coarsening));
  var choice = Choice(0u, first);
  while (choice.level != wanted.level) {
    let finer = chunks[levels[choice.level].finerChunk] + levels[choice.level].finerIndex;
    if (f32(levels[finer].vertexCount) > most) {
      break;
    }
    choice = Choice(choice.flags + 1u, finer);
  }
  return choice;
}

// Goes from level to level until one passes, or the next is not resident.
fn chooseInView(index: u32, placement: Placement, sight: Sight) -> Choice {
  let first = patches[index].firstLevel;
  var choice = Choice(0u, first);
  let weightFlags = min(patches[index].weight, placement.maxWeight) << 8u;
  // Errors shrink and the tolerance stays, so that streaming values a level by its weight too.
  let discount = 1.0 / weightIn(weightFlags);
  var error: f32;
  // A finer level may be a worse one, but is never worth more than those that lead to it.
  var worth = UNBOUNDED;
  loop {
    error = discount * errorPx(choice.level, placement, sight);
    let chunk = levels[choice.level].finerChunk;
    if (error <= view.tolerancePx || chunk == NONE) {
      break;
    }
    worth = min(worth, error);
    let address = request(chunk, worth);
    if (address == NONE) {
      break;
    }
    choice = Choice(choice.flags + 1u, address + levels[choice.level].finerIndex);
  }

  let wanted = choice.level;
  if (feedback.tally.coarsening > 0u) {
    choice = coarsened(first, choice);
  }
  let isSaturated = !(error <= view.tolerancePx) || choice.level != wanted;
  choice.flags |= select(0u, CHOICE_IS_SATURATED, isSaturated);
  choice.flags |= weightFlags | (detailOf(index, placement, sight) << 16u);
  choice.flags |= u32(min(error / view.tolerancePx, 1.0) * 255.0) << 24u;
  return choice;
}

fn choose(index: u32, placement: Placement) -> Choice {
  let center = placement.viewFromGrid * patches[index].center + placement.origin;
  let radius = patches[index].radius * placement.stretch + placement.rounding;
  // What is out of sight has no error. It stays coarse with culling off too, so that its
  // neighbours, and the picture, do not change.
  var choice = Choice(CHOICE_IS_OUTSIDE, patches[index].firstLevel);
  if (!isOutside(center, radius, view)) {
    choice = chooseInView(index, placement, sightOf(index, placement, center, radius));
  }
  choice.flags |= select(0u, CHOICE_IS_SOURCE, levels[choice.level].factor == 0u);
  return choice;
}

fn ownerOf(block: u32) -> VisibleInstance {
  var low = 0u;
  for (var high = feedback.tally.patchedInstances; high - low > 1u;) {
    let middle = (low + high) / 2u;
    if (visible[middle].word <= block) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return visible[low];
}

@compute @workgroup_size(GROUP_THREADS)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  let block = thread.x;
  if (block >= feedback.tally.blockCount) {
    return;
  }
  let owner = ownerOf(block);
  let instance = instances[owner.instance];
  let first = (block - owner.word) * BLOCK_PATCHES;
  blocks[block].instance = owner.instance;
  blocks[block].asset = instance.asset;
  blocks[block].firstPatch = first;

  let placement = placementOf(instance);
  for (var i = 0u; i < min(BLOCK_PATCHES, instance.patchCount - first); i++) {
    choices[block * BLOCK_PATCHES + i] = choose(instance.firstPatch + first + i, placement);
  }
}
