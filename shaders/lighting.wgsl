// The fixed light rig. Prepended to every shader that draws a surface, so that their pictures can
// be compared. Colours are linear; directions are world-space unit vectors that leave the surface.

// High on the left of a camera that looks along -z: raking light shows relief best.
const TO_KEY = vec3f(-0.64, 0.6, 0.48);
const KEY_COLOR = vec3f(1.3, 1.18, 1.02);
// Roughly opposite the key, so that the shadowed side has relief of its own.
const TO_FILL = vec3f(0.8, 0.0, -0.6);
const FILL_COLOR = vec3f(0.17, 0.21, 0.29);
const SKY_COLOR = vec3f(0.17, 0.21, 0.28);
const GROUND_COLOR = vec3f(0.06, 0.05, 0.04);
const SHEEN = 0.025;

/// Key, fill and hemisphere light on a rough dielectric.
fn shadeFull(albedo: vec3f, normal: vec3f, toEye: vec3f) -> vec3f {
  let key = KEY_COLOR * max(dot(normal, TO_KEY), 0.0);
  let fill = FILL_COLOR * max(dot(normal, TO_FILL), 0.0);
  let ambient = mix(GROUND_COLOR, SKY_COLOR, 0.5 + 0.5 * normal.y);
  // A Phong lobe of exponent 8: broad enough not to sparkle on sub-pixel triangles.
  let lobe = max(dot(reflect(-TO_KEY, normal), toEye), 0.0);
  let lobe4 = (lobe * lobe) * (lobe * lobe);
  return rollOff(albedo * (key + fill + ambient) + key * (SHEEN * lobe4 * lobe4));
}

/// One Lambert light on light grey.
fn shadePlain(normal: vec3f) -> vec3f {
  return vec3f(0.06 + 0.7 * max(dot(normal, TO_KEY), 0.0));
}

/// Leaves values under the knee alone and bends the rest towards 1, so that snow keeps its shape.
fn rollOff(color: vec3f) -> vec3f {
  const KNEE = 0.6;
  let excess = max(color - KNEE, vec3f(0.0));
  return color - excess * excess / (excess + (1.0 - KNEE));
}

/// The sRGB transfer function. Targets are plain `rgba8unorm`, so each shader applies it itself.
fn encodeSrgb(linear: vec3f) -> vec3f {
  let color = saturate(linear);
  let curve = 1.055 * pow(color, vec3f(1.0 / 2.4)) - 0.055;
  return select(curve, 12.92 * color, color <= vec3f(0.0031308));
}
