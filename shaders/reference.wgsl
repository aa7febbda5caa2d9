// Draws source meshes as they are, in the place of draw.wgsl. World space is relative to the eye.

// In the order of `TEXTURE_SLOTS`.
const COLOR = 0u;
const NORMAL = 1u;
const ROUGHNESS = 2u;
const METALNESS = 3u;
const OCCLUSION = 4u;
const EMISSION = 5u;
const CUTOUT = 6u;

struct Material {
  color: vec3f,
  normalScale: f32,
  emission: vec3f,
  occlusionStrength: f32,
  roughness: f32,
  metalness: f32,
  cutoff: f32,
  unlit: f32,
  // For each map, the rows of its transform. The first's w is 1 if it is read through the second uvs.
  mappings: array<mat2x4f, 7>,
}

@group(0) @binding(0) var<uniform> clipFromWorld: mat4x4f;
// For each instance: rotation times scale, then the translation.
@group(1) @binding(0) var<storage> placements: array<mat4x3f>;

@group(2) @binding(0) var<uniform> material: Material;
@group(2) @binding(1) var colorMap: texture_2d<f32>;
@group(2) @binding(2) var colorSampler: sampler;
@group(2) @binding(3) var normalMap: texture_2d<f32>;
@group(2) @binding(4) var normalSampler: sampler;
@group(2) @binding(5) var roughnessMap: texture_2d<f32>;
@group(2) @binding(6) var roughnessSampler: sampler;
@group(2) @binding(7) var metalnessMap: texture_2d<f32>;
@group(2) @binding(8) var metalnessSampler: sampler;
@group(2) @binding(9) var occlusionMap: texture_2d<f32>;
@group(2) @binding(10) var occlusionSampler: sampler;
@group(2) @binding(11) var emissionMap: texture_2d<f32>;
@group(2) @binding(12) var emissionSampler: sampler;
@group(2) @binding(13) var cutoutMap: texture_2d<f32>;
@group(2) @binding(14) var cutoutSampler: sampler;

// A bit for each map that the material has.
override maps = 0u;
override cutsOut = false;
override backAlpha = 1.0;

// Position and normal stay in the mesh's own space, where its normal map is defined.
struct Fragment {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uvs: vec4f,
  @location(3) color: vec3f,
  @location(4) world: vec3f,
  @location(5) @interpolate(flat) instance: u32,
  @location(6) tangent: vec4f,
}

@vertex
fn place(
  @builtin(instance_index) instance: u32,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(3) color: vec3f,
  @location(4) secondUv: vec2f,
  @location(5) tangent: vec4f,
) -> Fragment {
  let world = placements[instance] * vec4f(position, 1.0);
  let clip = clipFromWorld * vec4f(world, 1.0);
  return Fragment(clip, position, normal, vec4f(uv, secondUv), color, world, instance, tangent);
}

fn has(slot: u32) -> bool {
  return ((maps >> slot) & 1u) != 0u;
}

fn uvOf(slot: u32, in: Fragment) -> vec2f {
  let rows = material.mappings[slot];
  return vec4f(select(in.uvs.xy, in.uvs.zw, rows[0].w != 0.0), 1.0, 0.0) * rows;
}

fn tap(slot: u32, map: texture_2d<f32>, mapSampler: sampler, in: Fragment) -> vec4f {
  if (has(slot)) {
    return textureSample(map, mapSampler, uvOf(slot, in));
  }
  return vec4f(1.0);
}

fn cutOut(in: Fragment) {
  if (cutsOut && tap(CUTOUT, cutoutMap, cutoutSampler, in).a < material.cutoff) {
    discard;
  }
}

// The unit normal of the side that is seen.
fn worldNormal(normal: vec3f, instance: u32, front: bool) -> vec3f {
  // The columns are orthogonal, so the inverse transpose only divides each by its squared length.
  let m = placements[instance];
  let n = normal / vec3f(dot(m[0], m[0]), dot(m[1], m[1]), dot(m[2], m[2]));
  return normalize(m * vec4f(select(-n, n, front), 0.0));
}

// `direction` made perpendicular to `normal` and of unit length; zero if nothing is left of it.
fn tangentAlong(direction: vec3f, normal: vec3f) -> vec3f {
  let tangent = direction - normal * dot(direction, normal);
  let size = length(tangent);
  return select(vec3f(0.0), tangent / size, size > 0.0);
}

// Applies the normal map in the file's frame, or else the triangle's own: red along dP/du, and
// green along -dP/dv.
fn mappedNormal(in: Fragment) -> vec3f {
  let normal = normalize(in.normal);
  let uvByX = dpdx(uvOf(NORMAL, in));
  let uvByY = dpdy(uvOf(NORMAL, in));
  let determinant = uvByX.x * uvByY.y - uvByX.y * uvByY.x;
  let inverse = select(0.0, 1.0 / determinant, determinant != 0.0);
  let byU = (dpdx(in.position) * uvByY.y - dpdy(in.position) * uvByX.y) * inverse;
  let byV = (dpdy(in.position) * uvByX.x - dpdx(in.position) * uvByY.x) * inverse;
  let texel = tap(NORMAL, normalMap, normalSampler, in).xyz * 2.0 - 1.0;
  let isGiven = in.tangent.w != 0.0;
  let red = tangentAlong(select(byU, in.tangent.xyz, isGiven), normal);
  let green = select(-tangentAlong(byV, normal), cross(normal, red) * sign(in.tangent.w), isGiven);
  let lean = red * texel.x + green * texel.y;
  return lean * material.normalScale + normal * texel.z;
}

@fragment
fn full(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  var normal = in.normal;
  if (has(NORMAL)) {
    normal = mappedNormal(in);
  }
  let surface = Surface(
    material.color * in.color * tap(COLOR, colorMap, colorSampler, in).rgb,
    material.roughness * tap(ROUGHNESS, roughnessMap, roughnessSampler, in).g,
    material.metalness * tap(METALNESS, metalnessMap, metalnessSampler, in).b,
    mix(1.0, tap(OCCLUSION, occlusionMap, occlusionSampler, in).r, material.occlusionStrength),
    material.emission * tap(EMISSION, emissionMap, emissionSampler, in).rgb,
    material.unlit,
  );
  let seen = worldNormal(normal, in.instance, front);
  let color = shadeFull(surface, in.world, seen, normalize(-in.world));
  cutOut(in);
  return vec4f(pixel(color).rgb, select(backAlpha, 1.0, front));
}

@fragment
fn plain(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  return pixel(shadePlain(worldNormal(in.normal, in.instance, front)));
}

// Hides what is behind it, and shows nothing.
@fragment
fn blank(in: Fragment) -> @location(0) vec4f {
  cutOut(in);
  return vec4f(0.0);
}

@fragment
fn shadow(in: Fragment) {
  cutOut(in);
}
