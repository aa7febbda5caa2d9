// The light from far away, and the pass that shows it behind the models.

@group(3) @binding(4) var sky: texture_cube<f32>;
@group(3) @binding(5) var skySampler: sampler;

override hasPanorama = false;

const SKY_COLOR = vec3f(0.17, 0.21, 0.28);
const GROUND_COLOR = vec3f(0.06, 0.05, 0.04);
// One side of the plain sky is brighter, which gives metals something to show.
const GLOW_COLOR = vec3f(0.24, 0.22, 0.19);

// What a surface of some roughness gathers round a direction. At 1, that is its diffuse light.
fn skyLight(direction: vec3f, roughness: f32) -> vec3f {
  if (hasPanorama) {
    let level = lighting.lastSkyLevel + log2(roughness);
    let turned = lighting.skyFromWorld * direction;
    return lighting.skyIntensity * textureSampleLevel(sky, skySampler, turned, level).rgb;
  }
  let height = saturate(0.5 + 0.5 * direction.y / mix(0.4, 1.0, roughness));
  // Both lobes hold the same light.
  let towards = 0.5 + 0.5 * dot(direction, TO_PLAIN_LIGHT);
  let glow = mix(2.0 * fifthPower(towards), towards * towards, roughness);
  return lighting.skyIntensity * (mix(GROUND_COLOR, SKY_COLOR, height) + glow * GLOW_COLOR);
}

struct Backdrop {
  @builtin(position) clip: vec4f,
  @location(0) direction: vec3f,
}

// One triangle over the whole picture, at infinity.
@vertex
fn skyVertex(@builtin(vertex_index) corner: u32) -> Backdrop {
  let p = vec2f(vec2u(corner) == vec2u(1u, 2u)) * 4.0 - 1.0;
  return Backdrop(vec4f(p, 0.0, 1.0), lighting.worldFromScreen * vec3f(p, 1.0));
}

@fragment
fn skyFragment(in: Backdrop) -> @location(0) vec4f {
  return pixel(rollOff(skyLight(normalize(in.direction), 1e-3)));
}
