// Draws source meshes as they are. Follows lighting.wgsl. World space is relative to the eye.

struct Material {
  color: vec3f,
  normalScale: f32,
}

@group(0) @binding(0) var<uniform> clipFromWorld: mat4x4f;
// For each instance: rotation times scale, then the translation.
@group(0) @binding(1) var<storage> placements: array<mat4x3f>;

@group(1) @binding(0) var<uniform> material: Material;
@group(1) @binding(1) var colorMap: texture_2d<f32>;
@group(1) @binding(2) var colorSampler: sampler;
@group(1) @binding(3) var normalMap: texture_2d<f32>;
@group(1) @binding(4) var normalSampler: sampler;

override HAS_NORMAL_MAP = false;

// Position and normal stay in the mesh's own space, where its normal map is defined.
struct Fragment {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(3) color: vec3f,
  @location(4) world: vec3f,
  @location(5) @interpolate(flat) instance: u32,
}

@vertex
fn place(
  @builtin(instance_index) instance: u32,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(3) color: vec3f,
) -> Fragment {
  let world = placements[instance] * vec4f(position, 1.0);
  return Fragment(clipFromWorld * vec4f(world, 1.0), position, normal, uv, color, world, instance);
}

/// The unit normal of the side that is seen.
fn worldNormal(normal: vec3f, instance: u32, front: bool) -> vec3f {
  // The columns are orthogonal, so the inverse transpose only divides each by its squared length.
  let m = placements[instance];
  let n = normal / vec3f(dot(m[0], m[0]), dot(m[1], m[1]), dot(m[2], m[2]));
  return normalize(m * vec4f(select(-n, n, front), 0.0));
}

/// `direction` made perpendicular to `normal` and of unit length; zero if nothing is left of it.
fn tangentAlong(direction: vec3f, normal: vec3f) -> vec3f {
  let tangent = direction - normal * dot(direction, normal);
  let size = length(tangent);
  return select(vec3f(0.0), tangent / size, size > 0.0);
}

/// Applies the normal map in the triangle's own frame: red along dP/du, green along -dP/dv.
fn mappedNormal(in: Fragment) -> vec3f {
  let normal = normalize(in.normal);
  let uvByX = dpdx(in.uv);
  let uvByY = dpdy(in.uv);
  let determinant = uvByX.x * uvByY.y - uvByX.y * uvByY.x;
  let inverse = select(0.0, 1.0 / determinant, determinant != 0.0);
  let byU = (dpdx(in.position) * uvByY.y - dpdy(in.position) * uvByX.y) * inverse;
  let byV = (dpdy(in.position) * uvByX.x - dpdx(in.position) * uvByY.x) * inverse;
  let texel = textureSample(normalMap, normalSampler, in.uv).xyz * 2.0 - 1.0;
  let lean = tangentAlong(byU, normal) * texel.x - tangentAlong(byV, normal) * texel.y;
  return lean * material.normalScale + normal * texel.z;
}

@fragment
fn full(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  var normal = in.normal;
  if HAS_NORMAL_MAP {
    normal = mappedNormal(in);
  }
  let albedo = material.color * in.color * textureSample(colorMap, colorSampler, in.uv).rgb;
  let color = shadeFull(albedo, worldNormal(normal, in.instance, front), normalize(-in.world));
  return vec4f(encodeSrgb(color), 1.0);
}

@fragment
fn plain(in: Fragment, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  return vec4f(encodeSrgb(shadePlain(worldNormal(in.normal, in.instance, front))), 1.0);
}
