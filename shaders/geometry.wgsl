// Transforms and tests that several passes use.

// Covers the rounding in the sums of a bound.
const SAFETY = 1.0005;
const UNBOUNDED = 1e30;
// Of single precision, as a share of a distance.
const ROUNDING = 1e-6;

fn rotate(q: vec4f, v: vec3f) -> vec3f {
  return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

fn worldOrigin(instance: Instance, view: Selection) -> vec3f {
  return (instance.originHigh - view.eyeHigh) + (instance.originLow - view.eyeLow);
}

// Homogeneous: parallel rays come from an eye at infinity, whose w is 0.
fn eyeOnGrid(instance: Instance, view: Selection) -> vec4f {
  let inverse = vec4f(-instance.rotation.xyz, instance.rotation.w);
  let backwards = rotate(inverse, -transpose(view.viewFromWorld)[2]) * normalScale(instance.scale);
  let eye = rotate(inverse, -worldOrigin(instance, view)) / instance.scale;
  return select(vec4f(eye, 1.0), vec4f(backwards, 0.0), view.halfWidth > 0.0);
}

// The most that the instance lengthens anything.
fn stretchOf(scale: vec3f) -> f32 {
  return max(abs(scale.x), max(abs(scale.y), abs(scale.z)));
}

// Normals transform by the inverse of the scale. This keeps that near 1 in any units.
fn normalScale(scale: vec3f) -> vec3f {
  return stretchOf(scale) / scale;
}

// The most that single precision can move a point of the instance, in world units.
fn roundingOf(instance: Instance, origin: vec3f) -> f32 {
  return ROUNDING * (length(origin) + instance.radius * stretchOf(instance.scale));
}

// Whether a sphere, in view space (x right, y up, z forward), is wholly out of sight.
fn isOutside(center: vec3f, radius: f32, view: Selection) -> bool {
  let beyondSides = abs(center.xy) - center.z * view.tanHalfFov - view.halfWidth;
  let reach = radius * sqrt(1.0 + view.tanHalfFov * view.tanHalfFov);
  return any(beyondSides > reach) || center.z + radius < view.near;
}

// Of the angle to the view's axis, over a sphere. Only points inside the frustum are seen, so that
// never passes the angle of its corners.
fn leastCosOffAxis(center: vec3f, radius: f32, view: Selection) -> f32 {
  let atCorner = inverseSqrt(1.0 + dot(view.tanHalfFov, view.tanHalfFov));
  let distance = length(center);
  let sine = min(radius / distance, 1.0);
  let atRim = (center.z * sqrt(1.0 - sine * sine) - length(center.xy) * sine) / distance;
  return select(atCorner, max(atCorner, atRim), radius < distance);
}

// A size is a radius on screen, in tolerances. A bin's is the greatest that it holds.
fn binOfSize(size: f32) -> u32 {
  return BINS - 1u - u32(clamp(ceil(BINS_PER_OCTAVE * log2(size)), 0.0, f32(BINS - 1u)));
}

fn sizeOfBin(bin: u32) -> f32 {
  return select(exp2(f32(BINS - 1u - bin) / BINS_PER_OCTAVE), UNBOUNDED, bin == 0u);
}

fn blocksFor(patches: u32) -> u32 {
  return (patches + BLOCK_PATCHES - 1u) / BLOCK_PATCHES;
}

// The only place where a stored vertex is transformed, so that equal inputs give equal bits.
fn storedPosition(stored: vec3i, instance: Instance, view: Selection) -> vec3f {
  let scaled = vec3f(stored >> vec3u(8u)) * instance.scale;
  return rotate(instance.rotation, scaled) + worldOrigin(instance, view);
}

fn storedNormal(stored: vec3i, instance: Instance) -> vec3f {
  let normal = unpackDirection(vec2u(stored.xy) & vec2u(255u));
  return normalize(rotate(instance.rotation, normal * normalScale(instance.scale)));
}

// As bundle/octahedral.ts, but not normalised.
fn unpackDirection(bytes: vec2u) -> vec3f {
  let flat = vec2f(bytes) / 127.0 - 1.0;
  let z = 1.0 - abs(flat.x) - abs(flat.y);
  return vec3f(flat + select(vec2f(-1.0), vec2f(1.0), flat < vec2f(0.0)) * max(-z, 0.0), z);
}

fn unpackUv(uv: u32) -> vec2u {
  return vec2u(uv & 0xffffu, uv >> 16u);
}

fn groupsFor(threads: u32) -> vec4u {
  return vec4u((threads + GROUP_THREADS - 1u) / GROUP_THREADS, 1u, 1u, 0u);
}
