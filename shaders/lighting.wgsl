// glTF's metal-rough model under a scene's lights. The reference shades with it too, so that their
// pictures can be compared. Colours are linear; directions are unit vectors that leave the surface.

// What a material is at one point.
struct Surface {
  color: vec3f,
  roughness: f32,
  metalness: f32,
  occlusion: f32,
  emission: vec3f,
  unlit: f32,
}

@group(3) @binding(0) var<uniform> lighting: Lighting;
@group(3) @binding(1) var<uniform> lights: array<Light, MAX_LIGHTS>;

// These are not uniforms, so that a scene pays only for what it has. The masks have a bit a light.
override lightCount = 0u;
override spotMask = 0u;
override shadowMask = 0u;
// Whether the target takes linear colour, as sRGB and float formats do.
override linearTarget = false;

// What a surface that is not metal reflects, seen head on.
const DIELECTRIC = 0.04;
// Widens every highlight, as a lamp some degrees across does. A point would only sparkle.
const LIGHT_SIZE = 0.08;
const TO_PLAIN_LIGHT = vec3f(-0.64, 0.6, 0.48);

// The light that a surface sends to the eye.
fn shadeFull(surface: Surface, position: vec3f, normal: vec3f, toEye: vec3f) -> vec3f {
  let diffuse = surface.color * (1.0 - surface.metalness);
  let headOn = mix(vec3f(DIELECTRIC), surface.color, surface.metalness);
  let roughness = max(surface.roughness, 1e-3);
  let cosEye = max(dot(normal, toEye), 1e-3);

  let mirrored = skyLight(reflect(-toEye, normal), roughness) * reflectance(headOn, roughness, cosEye);
  var light = surface.occlusion * (diffuse * skyLight(normal, 1.0) + mirrored);
  let alpha = min(length(vec2f(roughness * roughness, LIGHT_SIZE)), 1.0);
  for (var i = 0u; i < lightCount; i++) {
    var toLight = lights[i].place;
    var arriving = lights[i].color;
    if (((spotMask >> i) & 1u) != 0u) {
      let offset = (lights[i].place - position) / lights[i].reach;
      toLight = normalize(offset);
      let inCone = saturate(dot(toLight, lights[i].backwards) * lights[i].cone.x + lights[i].cone.y);
      arriving *= inCone * inCone / dot(offset, offset);
    }
    let cosLight = saturate(dot(normal, toLight));
    if (((shadowMask >> i) & 1u) != 0u) {
      arriving *= unshadowed(i, position, normal, toLight);
    }
    let halfway = normalize(toLight + toEye);
    let fresnel = mix(headOn, vec3f(1.0), fifthPower(1.0 - saturate(dot(halfway, toEye))));
    let lobe = ggx(alpha, dot(normal, halfway), cosLight, cosEye);
    light += arriving * cosLight * (diffuse + fresnel * lobe);
  }
  // What a surface gives off is not rolled off, so that it shows in its own colour.
  return mix(rollOff(light), surface.color, surface.unlit) + surface.emission;
}

// One Lambert light on light grey.
fn shadePlain(normal: vec3f) -> vec3f {
  return vec3f(0.06 + 0.7 * max(dot(normal, TO_PLAIN_LIGHT), 0.0));
}

// π times the GGX distribution and its visibility term, the latter as Hammon (2017) shortens it.
fn ggx(alpha: f32, cosHalfway: f32, cosLight: f32, cosEye: f32) -> f32 {
  let alphaSquared = alpha * alpha;
  let spread = mix(1.0, alphaSquared, saturate(cosHalfway * cosHalfway));
  let masking = mix(2.0 * cosLight * cosEye, cosLight + cosEye, alpha);
  return 0.5 * alphaSquared / (spread * spread * masking);
}

// The share of an even sky that is reflected: Schlick's curve, which roughness flattens. It loses no
// light, as a rough metal's many bounces lose little.
fn reflectance(headOn: vec3f, roughness: f32, cosEye: f32) -> vec3f {
  return mix(headOn, max(vec3f(1.0 - roughness), headOn), fifthPower(1.0 - min(cosEye, 1.0)));
}

fn fifthPower(x: f32) -> f32 {
  return (x * x) * (x * x) * x;
}

// Leaves values under the knee alone and bends the rest towards 1, so that snow keeps its shape.
fn rollOff(color: vec3f) -> vec3f {
  const KNEE = 0.6;
  let excess = max(color - KNEE, vec3f(0.0));
  return min(color, vec3f(KNEE)) + (1.0 - KNEE) * excess / (excess + (1.0 - KNEE));
}

// A linear colour as the target takes it.
fn pixel(linear: vec3f) -> vec4f {
  let color = saturate(linear);
  let curve = 1.055 * pow(color, vec3f(1.0 / 2.4)) - 0.055;
  let encoded = select(curve, 12.92 * color, color <= vec3f(0.0031308));
  return vec4f(select(encoded, linear, linearTarget), 1.0);
}
