// How much of a light reaches a point. runtime/light/shadow_views.ts lays out the maps.

@group(3) @binding(2) var shadowMaps: texture_depth_2d_array;
@group(3) @binding(3) var shadowSampler: sampler_comparison;

// How far the filter reads from a point, in texels.
const FILTER_REACH = 1.5;
// Leaves room in a map for that, and for the lift.
const USED_SHARE = 0.98;

// What the tolerance was multiplied by for the surface that is being shaded.
var<private> surfaceWeight: f32 = 1.0;

// From 0 in full shadow to 1.
fn unshadowed(light: u32, position: vec3f, normal: vec3f, toLight: vec3f) -> f32 {
  let seen = lights[light].clipFromWorld * vec4f(position, 1.0);
  var cascade = lights[light].cascades[0];
  for (var i = 1u; i < CASCADES; i++) {
    let closer = lights[light].cascades[i];
    cascade = select(cascade, closer, all(abs(seen.xy - closer.xy) * closer.z < vec2f(USED_SHARE)));
  }

  // The drawn surface and the map's are each within the tolerance of the source, in their own
  // pixels. So a point that is lifted by both cannot be shadowed by its own surface.
  let texel = lights[light].texelSize * seen.w / cascade.z;
  let slack = lighting.tolerancePx * (texel + surfaceWeight * length(position) / lighting.focalPx);
  let slope = FILTER_REACH * texel * length(cross(normal, toLight));
  let lifted = position + normal * (slack + slope) + toLight * texel;

  let clip = lights[light].clipFromWorld * vec4f(lifted, 1.0);
  let inMap = (clip.xy / clip.w - cascade.xy) * cascade.z;
  let uv = inMap * vec2f(0.5, -0.5) + 0.5;
  let step = 0.5 / vec2f(textureDimensions(shadowMaps));
  var sum = 0.0;
  for (var tap = 0u; tap < 4u; tap++) {
    let at = uv + select(-step, step, (vec2u(tap) & vec2u(1u, 2u)) != vec2u());
    sum += textureSampleCompareLevel(shadowMaps, shadowSampler, at, u32(cascade.w), clip.z / clip.w);
  }
  return select(1.0, sum / 4.0, clip.w > 0.0 && all(abs(inMap) <= vec2f(1.0)));
}
