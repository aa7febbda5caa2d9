// Turns a panorama into a cube of its reflections, for the split sum of Karis, "Real Shading in
// Unreal Engine 4" (2013). The last level is roughness 1, and each one before it has half as much.

@group(0) @binding(0) var skySampler: sampler;
@group(0) @binding(1) var panorama: texture_2d<f32>;
@group(0) @binding(2) var sharp: texture_cube<f32>;

const PI = 3.14159265;
const GOLDEN_ANGLE = 2.39996323;
// At roughness 1. Each level before has four times the texels, and a quarter of the samples.
const MOST_SAMPLES = 2048u;
const LEAST_SAMPLES = 8u;

struct Texel {
  @builtin(position) clip: vec4f,
  @location(0) direction: vec3f,
  @location(1) @interpolate(flat) levelsLeft: u32,
}

// The instance is the face, plus six for each level that follows this one.
@vertex
fn face(@builtin(vertex_index) corner: u32, @builtin(instance_index) instance: u32) -> Texel {
  let p = vec2f(vec2u(corner) == vec2u(1u, 2u)) * 4.0 - 1.0;
  var directions = array(
    vec3f(1.0, p.y, -p.x),
    vec3f(-1.0, p.y, p.x),
    vec3f(p.x, 1.0, -p.y),
    vec3f(p.x, -1.0, p.y),
    vec3f(p.x, p.y, 1.0),
    vec3f(-p.x, p.y, -1.0),
  );
  return Texel(vec4f(p, 0.0, 1.0), directions[instance % 6u], instance / 6u);
}

@fragment
fn unwrap(in: Texel) -> @location(0) vec4f {
  let d = normalize(in.direction);
  let uv = vec2f(0.5 + atan2(d.x, -d.z) / (2.0 * PI), acos(d.y) / PI);
  return textureSampleLevel(panorama, skySampler, uv, 0.0);
}

@fragment
fn shrink(in: Texel) -> @location(0) vec4f {
  return textureSampleLevel(sharp, skySampler, in.direction, 0.0);
}

// Samples the GGX lobe by importance, each sample from the level that fills its share of the lobe
// (Křivánek and Colbert 2008), so that a small sun is never missed.
@fragment
fn blur(in: Texel) -> @location(0) vec4f {
  let normal = normalize(in.direction);
  let tangent = normalize(cross(normal, select(vec3f(0, 1, 0), vec3f(1, 0, 0), abs(normal.y) > 0.9)));
  let frame = mat3x3f(tangent, cross(normal, tangent), normal);
  let alphaSquared = exp2(-4.0 * f32(in.levelsLeft));
  let count = max(MOST_SAMPLES >> (2u * in.levelsLeft), LEAST_SAMPLES);
  let side = f32(textureDimensions(sharp).x);
  let texelSolidAngle = 4.0 * PI / (6.0 * side * side);

  var sum = vec4f();
  for (var i = 0u; i < count; i++) {
    let share = (f32(i) + 0.5) / f32(count);
    let spread = 1.0 - share + alphaSquared * share;
    let sinSquared = alphaSquared * share / spread;
    // The half vector's angle, doubled.
    let cosine = 1.0 - 2.0 * sinSquared;
    let sine = 2.0 * sqrt(sinSquared * (1.0 - sinSquared));
    let turn = GOLDEN_ANGLE * f32(i);
    let solidAngle = 4.0 * PI * alphaSquared / (spread * spread * f32(count));
    let level = 0.5 * log2(solidAngle / texelSolidAngle) + 1.0;
    let toSky = frame * vec3f(sine * cos(turn), sine * sin(turn), cosine);
    sum += max(cosine, 0.0) * vec4f(textureSampleLevel(sharp, skySampler, toSky, level).rgb, 1.0);
  }
  return sum / sum.w;
}
