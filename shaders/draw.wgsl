// Draws the frame's triangles: `full` with the maps, `plain` with vertex normals, and four views
// of the selection itself. It draws shadow maps too, and the patches' numbers for weighing them.

@group(0) @binding(0) var<uniform> view: Drawing;
@group(0) @binding(1) var<storage> instances: array<Instance>;
@group(0) @binding(2) var<storage> jobs: array<Job>;
@group(0) @binding(3) var<storage> drawnVertices: array<DrawnVertex>;
@group(0) @binding(4) var<storage> drawnIndices: array<u32>;

// Only an asset that has to discards fragments, as that makes every one of them slower.
override cutsOut = false;

fn toClip(position: vec3f) -> vec4f {
  return view.clipFromWorld * vec4f(position, 1.0);
}

// A skirt or a sliver may show its back where the source shows its front. Its normal then still
// points towards the eye, and turning it would draw a dark line.
fn facing(normal: vec3f, isFront: bool, towardsEye: f32) -> vec3f {
  return normalize(select(-normal, normal, isFront || towardsEye > 0.0));
}

struct Full {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) uv: vec2f,
  @location(2) @interpolate(flat) rotation: vec4f,
  @location(3) @interpolate(flat) normalScale: vec3f,
  @location(4) @interpolate(flat) tile: u32,
  @location(5) toEye: vec3f,
  @location(6) @interpolate(flat) weight: f32,
}

@vertex
fn fullVertex(@location(0) position: vec3f, @location(1) uv: u32, @location(2) job: u32) -> Full {
  let instance = jobs[job].instance;
  return Full(
    toClip(position),
    position,
    vec2f(unpackUv(uv)) / f32(PATCH_UNIT),
    instances[instance].rotation,
    normalScale(instances[instance].scale),
    jobs[job].tile,
    view.eye - position,
    weightIn(jobs[job].flags),
  );
}

fn isCutAway(texels: mat4x4f, isFront: bool) -> bool {
  return texels[1].w < 0.5 || (!isFront && texels[2].z < 0.5);
}

fn surfaceOf(texels: mat4x4f) -> Surface {
  let finish = texels[2];
  return Surface(texels[1].rgb, finish.x, finish.y, texels[0].w, texels[3].rgb, finish.w);
}

// `normal` and `toEye` may have any length.
fn shadedPixel(texels: mat4x4f, normal: vec3f, position: vec3f, toEye: vec3f, isFront: bool) -> vec4f {
  let unit = normalize(toEye);
  let color = shadeFull(surfaceOf(texels), position, facing(normal, isFront, dot(normal, unit)), unit);
  if (cutsOut && isCutAway(texels, isFront)) {
    discard;
  }
  return pixel(color);
}

@fragment
fn fullFragment(in: Full, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  let texels = sampleSurface(in.tile, in.uv);
  let turned = rotate(in.rotation, texels[0].xyz * in.normalScale);
  surfaceWeight = in.weight;
  return shadedPixel(texels, turned, in.position, in.toEye, isFront);
}

@vertex
fn depthVertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
  return toClip(position);
}

// For the shadow of what is cut out.
@fragment
fn cutFragment(in: Full) {
  if (sampleSurface(in.tile, in.uv)[1].w < 0.5) {
    discard;
  }
}

struct Numbered {
  @builtin(position) clip: vec4f,
  @location(0) uv: vec2f,
  @location(1) @interpolate(flat) tile: u32,
  @location(2) @interpolate(flat) number: u32,
}

// Patches count from 1 through all assets. An instance that takes no weights has only 0.
@vertex
fn numberVertex(@location(0) position: vec3f, @location(1) uv: u32, @location(2) job: u32) -> Numbered {
  let instance = jobs[job].instance;
  let number = 1u + instances[instance].firstPatch + jobs[job].patchIndex;
  return Numbered(
    toClip(position),
    vec2f(unpackUv(uv)) / f32(PATCH_UNIT),
    jobs[job].tile,
    select(0u, number, instances[instance].maxWeight > 0u),
  );
}

@fragment
fn numberFragment(in: Numbered, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  if (cutsOut && isCutAway(sampleSurface(in.tile, in.uv), isFront)) {
    discard;
  }
  return unpack4x8unorm(in.number);
}

struct Plain {
  @builtin(position) clip: vec4f,
  @location(0) normal: vec3f,
  @location(1) towardsEye: f32,
}

@vertex
fn plainVertex(@location(0) position: vec3f, @location(2) normal: u32) -> Plain {
  let unpacked = unpack4x8snorm(normal).xyz;
  return Plain(toClip(position), unpacked, dot(unpacked, view.eye - position));
}

@fragment
fn plainFragment(in: Plain, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  return pixel(shadePlain(facing(in.normal, isFront, in.towardsEye)));
}

struct Inspected {
  @builtin(position) clip: vec4f,
  @location(0) toEye: vec3f,
  @location(1) uv: vec2f,
  @location(2) inTriangle: vec2f,
  @location(3) @interpolate(flat) flags: u32,
}

// These are drawn without an index buffer, so that each triangle has corners of its own.
fn inspectedAt(position: vec3f, uv: vec2f, index: u32, flags: u32) -> Inspected {
  let inTriangle = vec2f(vec2u(index % 3u) == vec2u(1u, 2u));
  return Inspected(toClip(position), view.eye - position, uv, inTriangle, flags);
}

@vertex
fn inspectVertex(@builtin(vertex_index) index: u32) -> Inspected {
  let vertex = drawnVertices[drawnIndices[index]];
  let uv = vec2f(unpackUv(vertex.uv)) / f32(PATCH_UNIT);
  return inspectedAt(vec3f(vertex.x, vertex.y, vertex.z), uv, index, jobs[vertex.tag].flags);
}

// 1 on the outline of a triangle, fading to 0 at `widthPx` inside it.
fn onOutline(uv: vec2f, widthPx: f32) -> f32 {
  let weights = vec3f(uv, 1.0 - uv.x - uv.y);
  let px = weights / max(fwidth(weights), vec3f(1e-9));
  return 1.0 - smoothstep(0.0, widthPx, min(px.x, min(px.y, px.z)));
}

// Flat-shaded from the eye, with the patches outlined.
fn inspected(in: Inspected, color: vec3f) -> vec4f {
  let normal = normalize(cross(normalize(dpdx(in.toEye)), normalize(dpdy(in.toEye))));
  let light = 0.3 + 0.7 * saturate(abs(dot(normal, normalize(in.toEye))));
  return pixel(color * light * (1.0 - 0.6 * onOutline(in.uv, 1.0)));
}

// Blue through green and yellow to orange, in linear light.
fn ramp(t: f32) -> vec3f {
  let hues = fract(mix(0.65, 0.07, t) + vec3f(3.0, 2.0, 1.0) / 3.0);
  let color = saturate(abs(hues * 6.0 - 3.0) - 1.0);
  return 0.04 + 0.8 * color * color;
}

@fragment
fn levelsFragment(in: Inspected) -> @location(0) vec4f {
  var color = ramp(min(f32(in.flags & CHOICE_LEVEL) / 8.0, 1.0));
  color = select(color, vec3f(0.4, 0.1, 0.7), (in.flags & CHOICE_IS_TIER) != 0u);
  return inspected(in, select(color, vec3f(0.85), (in.flags & CHOICE_IS_SOURCE) != 0u));
}

@fragment
fn errorFragment(in: Inspected) -> @location(0) vec4f {
  let color = ramp(unpack4x8unorm(in.flags).w);
  let isSaturated = (in.flags & CHOICE_IS_SATURATED) != 0u;
  return inspected(in, select(color, vec3f(1.0, 0.0, 0.6), isSaturated));
}

@fragment
fn weightsFragment(in: Inspected) -> @location(0) vec4f {
  let weight = weightIn(in.flags);
  return inspected(in, select(ramp(log2(weight) / log2(MAX_WEIGHT)), vec3f(0.45), weight == 1.0));
}

@fragment
fn wireFragment(in: Inspected) -> @location(0) vec4f {
  let wire = mix(vec3f(0.8), vec3f(0.03), onOutline(in.inTriangle, 0.9));
  return inspected(in, mix(wire, vec3f(0.9, 0.25, 0.02), onOutline(in.uv, 1.8)));
}
