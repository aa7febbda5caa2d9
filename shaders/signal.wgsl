// Follows reference.wgsl. Draws a mesh at its place in an atlas, and shades it where it stands.

@vertex
fn unfold(
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) uv: vec2f,
  @location(3) color: vec3f,
  @location(4) secondUv: vec2f,
  @location(5) tangent: vec4f,
  @location(6) texel: vec3f,
) -> Fragment {
  let world = placements[0] * vec4f(position, 1.0);
  let clip = clipFromWorld * vec4f(texel, 1.0);
  return Fragment(clip, position, normal, vec4f(uv, secondUv), color, world, 0u, tangent);
}
