// Edge factors. A side takes the finer of its two patches' levels, and both patches then read its
// vertices from that one level, so there are no cracks. `count` culls what faces away and sizes the
// rest; once `plan.wgsl` has found each block its room, `place` writes the jobs.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage> patches: array<Patch>;
@group(0) @binding(3) var<storage> levels: array<Level>;
@group(0) @binding(4) var<storage> tally: Tally;
@group(0) @binding(5) var<storage> choices: array<u32>;
@group(0) @binding(6) var<storage, read_write> blocks: array<Block>;
@group(0) @binding(7) var<storage, read_write> jobs: array<Job>;

// Keeps clear of triangles so nearly edge-on that the rasteriser might disagree about them.
const FACING_MARGIN = 0.005;

struct Stitched {
  level: u32,
  sideVertex: vec3u,
  sideCode: vec3u,
  isMild: bool,
}

// The source's own triangles outrank every factor.
fn rankOf(choice: u32) -> u32 {
  return select(choice & CHOICE_LEVEL, CHOICE_IS_SOURCE + CHOICE_LEVEL, (choice & CHOICE_IS_SOURCE) != 0u);
}

// `firstChoice` is where the instance's choices start.
fn stitch(instance: Instance, firstChoice: u32, index: u32) -> Stitched {
  let own = choices[firstChoice + index];
  let firstLevel = patches[instance.firstPatch + index].firstLevel;
  let twins = patches[instance.firstPatch + index].twins;
  var result: Stitched;
  var finest = rankOf(own);
  for (var k = 0u; k < 3u; k++) {
    var level = firstLevel + (own & CHOICE_LEVEL);
    var code = k;
    if (twins[k] >= 0) {
      let neighbor = u32(twins[k]) / 3u;
      let choice = choices[firstChoice + neighbor];
      if (rankOf(choice) > rankOf(own)) {
        level = patches[instance.firstPatch + neighbor].firstLevel + (choice & CHOICE_LEVEL);
        code = (u32(twins[k]) % 3u) | SIDE_IS_REVERSED;
        finest = max(finest, rankOf(choice));
      }
    }
    let segments = levels[level].sideSegments;
    result.sideVertex[k] = levels[level].firstVertex + sideStarts(segments)[code & 3u];
    result.sideCode[k] = code | (segments[code & 3u] << SIDE_SEGMENTS_SHIFT);
  }
  let raises = instance.raisesInterior != 0u;
  result.level = firstLevel + select(own & CHOICE_LEVEL, finest, raises);
  result.isMild = finest <= rankOf(own) + MILD_STITCH_LEVELS;
  return result;
}

fn amountsOf(stitched: Stitched) -> vec3u {
  let shape = shapeOf(stitched.level, stitched.sideCode);
  let parts = max(shape.vertices, (levels[stitched.level].triangleCount + 1u) / 2u);
  let triangles = shape.ringTriangles + levels[stitched.level].triangleCount;
  return vec3u(shape.vertices, triangles, (parts + JOB_VERTICES - 1u) / JOB_VERTICES);
}

// Whether the cone of normals and the spread of directions add up to less than a right angle from
// the line of sight. On the grid, since facing survives any scale.
fn facesAway(index: u32, stitched: Stitched, eye: vec3f) -> bool {
  let cone = levels[stitched.level].cone;
  let axis = normalize(unpackDirection(vec2u(cone, cone >> 8u) & vec2u(255u)));
  let toPatch = patches[index].center - eye;
  let distance = max(length(toPatch), 1e-3);
  let coneSine = select(unpack4x8unorm(cone).w, unpack4x8unorm(cone).z, stitched.isMild);
  let sines = vec2f(coneSine, min(patches[index].radius / distance, 1.0));
  let cosines = sqrt(max(1.0 - sines * sines, vec2f()));
  return cosines.x * cosines.y > sines.x * sines.y &&
    dot(axis, toPatch) / distance > dot(sines, cosines.yx) + FACING_MARGIN;
}

@compute @workgroup_size(GROUP_THREADS)
fn count(@builtin(global_invocation_id) thread: vec3u) {
  let block = thread.x;
  if (block >= tally.blockCount) {
    return;
  }
  let instance = instances[blocks[block].instance];
  let first = blocks[block].firstPatch;
  let firstChoice = block * BLOCK_PATCHES - first;
  let eye = eyeOnGrid(instance, view);
  let culls = view.cull != 0u;

  var sum = vec4u();
  var masks = 0u;
  for (var i = 0u; i < min(BLOCK_PATCHES, instance.patchCount - first); i++) {
    let choice = choices[firstChoice + first + i];
    if (culls && (choice & CHOICE_IS_OUTSIDE) != 0u) {
      continue;
    }
    let stitched = stitch(instance, firstChoice, first + i);
    let isOneSided = instance.isTwoSided == 0u;
    if (culls && isOneSided && facesAway(instance.firstPatch + first + i, stitched, eye)) {
      continue;
    }
    sum += vec4u(amountsOf(stitched), 1u);
    masks |= select(1u, 1u | (1u << BLOCK_PATCHES), (choice & CHOICE_IS_SATURATED) != 0u) << i;
  }
  blocks[block].amounts = Amounts(sum.x, sum.y, sum.z, sum.w);
  blocks[block].masks = masks;
}

@compute @workgroup_size(GROUP_THREADS)
fn place(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x >= tally.blockCount) {
    return;
  }
  let block = blocks[thread.x];
  let instance = instances[block.instance];
  let firstChoice = thread.x * BLOCK_PATCHES - block.firstPatch;
  var at = vec3u(block.amounts.vertices, block.amounts.triangles, block.amounts.jobs);
  for (var mask = block.masks & ((1u << BLOCK_PATCHES) - 1u); mask != 0u; mask &= mask - 1u) {
    let index = block.firstPatch + firstTrailingBit(mask);
    let stitched = stitch(instance, firstChoice, index);
    let amounts = amountsOf(stitched);
    var job = Job(
      stitched.sideVertex,
      block.instance,
      stitched.sideCode,
      stitched.level,
      index,
      patches[instance.firstPatch + index].tile,
      choices[firstChoice + index],
      0u,
      at.x,
      at.y,
    );
    for (; job.part < amounts.z; job.part++) {
      jobs[at.z + job.part] = job;
    }
    at += amounts;
  }
}
