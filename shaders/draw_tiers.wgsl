// Draws one tier for each of its instances, straight from the pool. It follows draw.wgsl, and shares
// its first two bindings.

@group(0) @binding(2) var<uniform> selection: Selection;
@group(0) @binding(3) var<storage> visible: array<VisibleInstance>;
@group(0) @binding(4) var<storage> storedVertices: array<StoredVertex>;
@group(0) @binding(5) var<storage> storedIndices: array<u32>;
@group(0) @binding(6) var<storage> tierDraw: TierDraw;

struct Placed {
  position: vec3f,
  normal: vec3f,
}

fn listed(copy: u32) -> VisibleInstance {
  return visible[~tierDraw.notFirstListed + copy];
}

fn placed(stored: vec3i, copy: u32) -> Placed {
  let instance = instances[listed(copy).instance];
  return Placed(storedPosition(stored, instance, selection), storedNormal(stored, instance));
}

@vertex
fn depthTierVertex(@location(0) stored: vec3i, @builtin(instance_index) copy: u32) -> @builtin(position) vec4f {
  return toClip(placed(stored, copy).position);
}

// A vertex takes its look from the coarsest maps, which are always resident.
fn lookAt(spot: u32) -> mat4x4f {
  let steps = (1u << SPOT_BITS) - 1u;
  let uv = vec2f(vec2u(spot, spot >> SPOT_BITS) & vec2u(steps)) / f32(steps);
  return sampleSurfaceAt((spot >> (2u * SPOT_BITS)) << TILE_TOP_BITS, uv, 0.0);
}

// Triangles are a few pixels wide, so soft light is worked out at their corners: the pixel for each side.
struct Lit {
  @builtin(position) clip: vec4f,
  @location(0) front: vec3f,
  @location(1) back: vec3f,
}

override showsBacks = false;

fn backNormal(vertex: Placed) -> vec3f {
  return facing(vertex.normal, false, dot(vertex.normal, view.eye - vertex.position));
}

@vertex
fn plainTierVertex(@location(0) stored: vec3i, @builtin(instance_index) copy: u32) -> Lit {
  let vertex = placed(stored, copy);
  var lit = Lit(toClip(vertex.position), pixel(shadePlain(vertex.normal)).rgb, vec3f());
  if (showsBacks) {
    lit.back = pixel(shadePlain(backNormal(vertex))).rgb;
  }
  return lit;
}

@vertex
fn matteTierVertex(
  @location(0) stored: vec3i,
  @location(1) spot: u32,
  @builtin(instance_index) copy: u32,
) -> Lit {
  let vertex = placed(stored, copy);
  let surface = surfaceOf(lookAt(spot));
  let toEye = normalize(view.eye - vertex.position);
  let front = shadeFull(surface, vertex.position, vertex.normal, toEye);
  var lit = Lit(toClip(vertex.position), pixel(front).rgb, vec3f());
  if (showsBacks) {
    lit.back = pixel(shadeFull(surface, vertex.position, backNormal(vertex), toEye)).rgb;
  }
  return lit;
}

@fragment
fn litTierFragment(in: Lit, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  return vec4f(select(in.front, in.back, showsBacks && !isFront), 1.0);
}

// The first texel has the normal in the world.
struct FullTier {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) toEye: vec3f,
  @location(2) first: vec4f,
  @location(3) second: vec4f,
  @location(4) third: vec4f,
  @location(5) fourth: vec4f,
}

@vertex
fn fullTierVertex(
  @location(0) stored: vec3i,
  @location(1) spot: u32,
  @builtin(instance_index) copy: u32,
) -> FullTier {
  let vertex = placed(stored, copy);
  let texels = lookAt(spot);
  return FullTier(
    toClip(vertex.position),
    vertex.position,
    view.eye - vertex.position,
    vec4f(vertex.normal, texels[0].w),
    texels[1],
    texels[2],
    texels[3],
  );
}

@fragment
fn fullTierFragment(in: FullTier, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  let texels = mat4x4f(in.first, in.second, in.third, in.fourth);
  return shadedPixel(texels, in.first.xyz, in.position, in.toEye, isFront);
}

@fragment
fn cutTierFragment(in: FullTier) {
  if (in.second.w < 0.5) {
    discard;
  }
}

@vertex
fn inspectTierVertex(@builtin(vertex_index) index: u32, @builtin(instance_index) copy: u32) -> Inspected {
  let stored = storedVertices[tierDraw.indexed.baseVertex + storedIndices[index]].position;
  let position = placed(stored, copy).position;
  return inspectedAt(position, vec2f(1.0 / 3.0), index, listed(copy).word);
}
