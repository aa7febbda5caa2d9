// Stands in for the tessellator that WebGPU lacks: writes each drawn patch's vertices, in world
// space, and its triangles. The outer ring is stitched as in bundle/pattern.ts.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage> levels: array<Level>;
@group(0) @binding(3) var<storage> storedVertices: array<StoredVertex>;
@group(0) @binding(4) var<storage> storedIndices: array<u32>;
@group(0) @binding(5) var<storage> tally: Tally;
@group(0) @binding(6) var<storage> jobs: array<Job>;
@group(0) @binding(7) var<storage, read_write> drawnVertices: array<DrawnVertex>;
@group(0) @binding(8) var<storage, read_write> drawnIndices: array<u32>;

var<private> job: Job;
var<private> shape: Shape;
var<private> isMirrored: bool;

// Where the pool has a vertex between the corners of a side.
fn sideAddress(side: u32, step: u32) -> u32 {
  let isReversed = (pick(job.sideCode, side) & SIDE_IS_REVERSED) != 0u;
  return pick(job.sideVertex, side) + select(step, pick(shape.segments, side) - step, isReversed);
}

// How far along this patch's side a stored vertex of it lies.
fn sideT(side: u32, storedUv: u32) -> u32 {
  let uv = unpackUv(storedUv);
  let t = pick(vec3u(uv.x, uv.y, PATCH_UNIT - uv.y), pick(job.sideCode, side) & 3u);
  return select(t, PATCH_UNIT - t, (pick(job.sideCode, side) & SIDE_IS_REVERSED) != 0u);
}

fn outerT(side: u32, step: u32) -> u32 {
  if (step >= pick(shape.segments, side)) {
    return PATCH_UNIT;
  }
  return sideT(side, storedVertices[sideAddress(side, step)].uv);
}

fn writeVertices(instance: Instance, jobIndex: u32) {
  let first = firstVertexOf(job.level);
  let ownSegments = levels[job.level].sideSegments;
  let ownStarts = sideStarts(ownSegments);
  let isSkirt = job.skirt != NO_SIDE;
  let firstInner = select(total(ownSegments), pick(ownStarts, job.skirt) + 1u, isSkirt);
  let starts = sideStarts(shape.segments);
  let end = min((job.part + 1u) * JOB_VERTICES, shape.vertices);
  for (var i = job.part * JOB_VERTICES; i < end; i++) {
    let side = u32(i >= starts.y) + u32(i >= starts.z);
    let step = i - pick(starts, side);
    let isOnSide = i < shape.outline && step > 0u;
    let inner = firstInner + i - shape.outline;
    let ownAddress = select(pick(ownStarts, side), inner, i >= shape.outline);
    var stored = storedVertices[select(first + ownAddress, sideAddress(side, step), isOnSide)];
    if (isOnSide) {
      let t = sideT(side, stored.uv);
      stored.uv = pick(vec3u(t, (PATCH_UNIT - t) | (t << 16u), (PATCH_UNIT - t) << 16u), side);
    }

    let world = storedPosition(stored.position, instance, view);
    var tag = jobIndex;
    if (view.tagsAreNormals != 0u) {
      tag = pack4x8snorm(vec4f(storedNormal(stored.position, instance), 0.0));
    }
    drawnVertices[job.firstVertex + i] = DrawnVertex(world.x, world.y, world.z, stored.uv, tag);
  }
}

// A mirror turns triangles over; turning them back lets one draw serve every instance.
fn writeTriangle(index: u32, corners: vec3u) {
  let vertices = job.firstVertex + select(corners, corners.xzy, isMirrored);
  let at = 3u * (job.firstTriangle + index);
  drawnIndices[at] = vertices.x;
  drawnIndices[at + 1u] = vertices.y;
  drawnIndices[at + 2u] = vertices.z;
}

fn writeInterior() {
  // The pool starts with where each factor's triangles are.
  let factor = levels[job.level].factor;
  let own = job.level * INDICES_PER_ADDRESS + levels[job.level].firstIndex;
  let first = select(storedIndices[factor], own, factor == 0u);
  let shift = shape.outline - total(levels[job.level].sideSegments);
  let end = min((job.part + 1u) * 2u * JOB_VERTICES, shape.interiorTriangles);
  for (var i = job.part * 2u * JOB_VERTICES; i < end; i++) {
    let at = first + 3u * i;
    let corners = vec3u(storedIndices[at], storedIndices[at + 1u], storedIndices[at + 2u]);
    writeTriangle(shape.ringTriangles + i, corners + shift);
  }
}

// How far along the level's own side its vertex `step` lies.
fn ownT(side: u32, step: u32) -> u32 {
  let first = firstVertexOf(job.level) + side * (shape.innerSegments + 2u);
  let uv = unpackUv(storedVertices[first + step].uv);
  return pick(vec3u(uv.x, uv.y, PATCH_UNIT - uv.y), side);
}

// Twice the place on the side that the inner row's segment `j` faces: the vertex that the pattern
// joins it to, or in a skirt, its own middle.
fn twiceApexT(side: u32, j: u32) -> u32 {
  let apex = select(1u, 2u, 2u * j + 1u > shape.innerSegments);
  let steps = j + select(vec2u(apex), vec2u(1u, 2u), job.skirt != NO_SIDE);
  return ownT(side, steps.x) + ownT(side, steps.y);
}

// Goes along the outer ring or a skirt. An inner segment takes the vertex nearest to its apex.
fn writeRing() {
  let starts = sideStarts(shape.segments);
  let inner = shape.innerSegments;
  let isFan = shape.hub != NO_SIDE;
  let isSkirt = job.skirt != NO_SIDE;
  let firstInner = select(shape.outline, pick(starts, shape.hub), isFan);
  let innerLength = select(max(3u * inner, 1u), inner + 1u, isSkirt);
  var side = select(select(0u, (shape.hub + 1u) % 3u, isFan), job.skirt, isSkirt);
  let firstSide = side;
  // A skirt that fans from its own corner has no first triangle.
  var i = u32(isSkirt && isFan);
  var j = 0u;
  var t = 0u;
  for (var triangle = 0u; triangle < shape.ringTriangles; triangle++) {
    var isOuterNext = j == inner;
    var nextT = t;
    if (!isOuterNext && i < pick(shape.segments, side)) {
      nextT = outerT(side, i + 1u);
      isOuterNext = t + nextT < twiceApexT(side, j);
    }
    let outers = wrapped(pick(starts, side) + i, shape.outline);
    let inners = firstInner + wrapped((side - firstSide) * inner + j, innerLength);
    writeTriangle(triangle, vec3u(outers.x, select(inners.y, outers.y, isOuterNext), inners.x));

    t = select(t, nextT, isOuterNext);
    i += u32(isOuterNext);
    j += u32(!isOuterNext);
    if (i == pick(shape.segments, side) && j == inner) {
      side++;
      i = 0u;
      j = 0u;
      t = 0u;
    }
  }
}

// A place on a ring and the next one.
fn wrapped(place: u32, length: u32) -> vec2u {
  let places = vec2u(place, place + 1u);
  return select(places, vec2u(), places >= vec2u(length));
}

@compute @workgroup_size(GROUP_THREADS)
fn main(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x >= tally.drawn.jobs) {
    return;
  }
  job = jobs[thread.x];
  shape = shapeOf(job.level, job.sideCode, job.skirt);
  let instance = instances[job.instance];
  let signs = sign(instance.scale);
  isMirrored = signs.x * signs.y * signs.z < 0.0;
  writeVertices(instance, thread.x);
  writeInterior();
  if (job.part == 0u) {
    writeRing();
  }
}
