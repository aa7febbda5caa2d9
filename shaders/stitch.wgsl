// Edge factors. A side takes the finer of its two patches' levels, and both patches then read its
// vertices from that one level, so there are no cracks. `count` culls what faces away and sizes the
// rest; once `plan.wgsl` has found each block its room, `place` writes the jobs.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage> patches: array<Patch>;
@group(0) @binding(3) var<storage> levels: array<Level>;
@group(0) @binding(4) var<storage> choices: array<Choice>;
@group(0) @binding(5) var<storage> chunks: array<u32>;
@group(0) @binding(6) var<storage, read_write> feedback: Feedback;
@group(0) @binding(7) var<storage, read_write> blocks: array<Block>;
@group(0) @binding(8) var<storage, read_write> jobs: array<Job>;

// Keeps clear of triangles so nearly edge-on that the rasteriser might disagree about them.
const FACING_MARGIN = 0.005;

struct Stitched {
  level: u32,
  // Where the patch's sides are in the pool, and their codes: as its own level has them, and as the
  // finer of that and the neighbour's does.
  ownVertex: vec3u,
  ownCode: vec3u,
  finerVertex: vec3u,
  finerCode: vec3u,
  // A bit for each side that is reached by a skirt.
  skirts: u32,
}

// The source's own triangles outrank every factor.
fn rankOf(flags: u32) -> u32 {
  let isSource = (flags & CHOICE_IS_SOURCE) != 0u;
  return select(flags & CHOICE_LEVEL, CHOICE_LEVEL + 1u, isSource);
}

// `firstChoice` is where the instance's choices start.
fn stitch(instance: Instance, firstChoice: u32, index: u32) -> Stitched {
  let own = choices[firstChoice + index].flags;
  let ownLevel = choices[firstChoice + index].level;
  let twins = patches[instance.firstPatch + index].twins;
  let ownSegments = levels[ownLevel].sideSegments;
  var result: Stitched;
  result.ownVertex = firstVertexOf(ownLevel) + sideStarts(ownSegments);
  result.ownCode = vec3u(0u, 1u, 2u) | (ownSegments << vec3u(SIDE_SEGMENTS_SHIFT));
  result.finerVertex = result.ownVertex;
  result.finerCode = result.ownCode;
  var finest = own & CHOICE_LEVEL;
  var raised = ownLevel;
  for (var k = 0u; k < 3u; k++) {
    // On a border, the patch is its own neighbour.
    let twin = select(u32(twins[k]), 3u * index, twins[k] < 0);
    let flags = choices[firstChoice + twin / 3u].flags;
    if (rankOf(flags) > rankOf(own)) {
      let number = flags & CHOICE_LEVEL;
      let level = choices[firstChoice + twin / 3u].level;
      let segments = levels[level].sideSegments;
      let side = twin % 3u;
      result.finerVertex[k] = firstVertexOf(level) + pick(sideStarts(segments), side);
      result.finerCode[k] = side | SIDE_IS_REVERSED | (pick(segments, side) << SIDE_SEGMENTS_SHIFT);
      let isFar = number > (own & CHOICE_LEVEL) + MOST_STITCHED_LEVELS;
      result.skirts |= u32(isFar && pick(segments, side) > 1u) << k;
      // In the paper's layout a level is one chunk, so this patch's is there beside the
      // neighbour's.
      raised = select(raised, level - twin / 3u + index, number > finest);
      finest = max(finest, number);
    }
  }
  result.level = select(ownLevel, raised, instance.raisesInterior != 0u);
  result.skirts = select(result.skirts, 0u, instance.raisesInterior != 0u);
  return result;
}

// A bit for each part that is drawn: the skirts, then at NO_SIDE the patch itself. A skirt may face
// any way, so it stays when its patch faces away.
fn partsOf(stitched: Stitched, isFacing: bool) -> u32 {
  return stitched.skirts | (u32(isFacing) << NO_SIDE);
}

// Which sides a part takes from the finer level.
fn takesFiner(stitched: Stitched, skirt: u32) -> vec3<bool> {
  let sides = select(1u << skirt, ~stitched.skirts, skirt == NO_SIDE);
  return (vec3u(sides) & vec3u(1u, 2u, 4u)) != vec3u();
}

fn sideCodeOf(stitched: Stitched, skirt: u32) -> vec3u {
  let others = select(vec3u(1u << SIDE_SEGMENTS_SHIFT), stitched.ownCode, skirt == NO_SIDE);
  return select(others, stitched.finerCode, takesFiner(stitched, skirt));
}

// Vertices, triangles and jobs.
fn amountsOf(stitched: Stitched, skirt: u32) -> vec3u {
  let shape = shapeOf(stitched.level, sideCodeOf(stitched, skirt), skirt);
  let work = max(shape.vertices, (shape.interiorTriangles + 1u) / 2u);
  let triangles = shape.ringTriangles + shape.interiorTriangles;
  return vec3u(shape.vertices, triangles, (work + JOB_VERTICES - 1u) / JOB_VERTICES);
}

// Whether the cone of normals and the spread of directions add up to less than a right angle from
// the line of sight. On the grid, since facing survives any scale.
fn facesAway(index: u32, stitched: Stitched, eye: vec4f) -> bool {
  let cone = levels[stitched.level].cone;
  let axis = normalize(unpackDirection(vec2u(cone, cone >> 8u) & vec2u(255u)));
  let toPatch = patches[index].center * eye.w - eye.xyz;
  let distance = max(length(toPatch), 1e-3);
  let isStitched = any(stitched.finerCode != stitched.ownCode);
  let coneSine = select(unpack4x8unorm(cone).z, unpack4x8unorm(cone).w, isStitched);
  let sines = vec2f(coneSine, min(patches[index].radius * eye.w / distance, 1.0));
  let cosines = sqrt(max(1.0 - sines * sines, vec2f()));
  return cosines.x * cosines.y > sines.x * sines.y &&
    dot(axis, toPatch) / distance > dot(sines, cosines.yx) + FACING_MARGIN;
}

@compute @workgroup_size(GROUP_THREADS)
fn count(@builtin(global_invocation_id) thread: vec3u) {
  let block = thread.x;
  if (block >= feedback.tally.blockCount) {
    return;
  }
  let instance = instances[blocks[block].instance];
  let first = blocks[block].firstPatch;
  let firstChoice = block * BLOCK_PATCHES - first;
  let eye = eyeOnGrid(instance, view);
  let culls = view.cull != 0u;
  let isOneSided = (instance.isTwoSided | (view.isShadow & instance.shadesFromBehind)) == 0u;

  var sum = vec4u();
  var masks = 0u;
  for (var i = 0u; i < min(BLOCK_PATCHES, instance.patchCount - first); i++) {
    let flags = choices[firstChoice + first + i].flags;
    if (culls && (flags & CHOICE_IS_OUTSIDE) != 0u) {
      continue;
    }
    let stitched = stitch(instance, firstChoice, first + i);
    let isFacing = !(culls && isOneSided && facesAway(instance.firstPatch + first + i, stitched, eye));
    var parts = partsOf(stitched, isFacing);
    let isDrawn = parts != 0u;
    let isSaturated = isDrawn && (flags & CHOICE_IS_SATURATED) != 0u;
    for (; parts != 0u; parts &= parts - 1u) {
      sum += vec4u(amountsOf(stitched, firstTrailingBit(parts)), 0u);
    }
    sum.w += u32(isDrawn);
    let bits = vec3u(vec3(isDrawn, isFacing, isSaturated)) << (vec3u(0u, 1u, 2u) * BLOCK_PATCHES);
    masks |= total(bits) << i;
  }
  blocks[block].amounts = Amounts(sum.x, sum.y, sum.z, sum.w);
  blocks[block].masks = masks;
}

// Asks for the resolutions that a drawn patch needs, and gives its tile with the finest that it may
// be drawn at. That is never finer than it asked for, so a picture does not depend on earlier ones.
fn requestTile(index: u32, flags: u32, usesMaps: u32) -> u32 {
  let tile = patches[index].tile;
  let detail = f32((flags >> 16u) & 255u) / DETAIL_STEPS;
  let wanted = min(u32(ceil(detail)), tile & TILE_TOP) * usesMaps;
  let firstChunk = patches[index].firstMapChunk;
  var resident = 0u;
  // Without a resolution, a detail may be out of place by half a cell of the one before.
  var errorPx = exp2(detail);
  for (var resolution = 1u; resolution <= wanted; resolution++) {
    errorPx /= 2.0;
    let address = request(firstChunk + placeOfTile(tile, resolution).chunk, errorPx);
    resident += u32(address != NONE && resident + 1u == resolution);
  }
  return (tile & ~TILE_TOP) | resident;
}

@compute @workgroup_size(GROUP_THREADS)
fn place(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x >= feedback.tally.blockCount) {
    return;
  }
  let block = blocks[thread.x];
  let instance = instances[block.instance];
  let firstChoice = thread.x * BLOCK_PATCHES - block.firstPatch;
  let usesMaps = view.usesMaps | (view.isShadow & instance.isCutOut);
  var at = vec3u(block.amounts.vertices, block.amounts.triangles, block.amounts.jobs);
  for (var mask = block.masks & ((1u << BLOCK_PATCHES) - 1u); mask != 0u; mask &= mask - 1u) {
    let i = firstTrailingBit(mask);
    let index = block.firstPatch + i;
    let stitched = stitch(instance, firstChoice, index);
    let flags = choices[firstChoice + index].flags;
    let tile = requestTile(instance.firstPatch + index, flags, usesMaps);
    var parts = partsOf(stitched, ((block.masks >> (BLOCK_PATCHES + i)) & 1u) != 0u);
    for (; parts != 0u; parts &= parts - 1u) {
      let skirt = firstTrailingBit(parts);
      let amounts = amountsOf(stitched, skirt);
      var job = Job(
        select(stitched.ownVertex, stitched.finerVertex, takesFiner(stitched, skirt)),
        block.instance,
        sideCodeOf(stitched, skirt),
        stitched.level,
        index,
        tile,
        flags,
        0u,
        skirt,
        at.x,
        at.y,
      );
      for (; job.part < amounts.z; job.part++) {
        jobs[at.z + job.part] = job;
      }
      at += amounts;
    }
  }
}
