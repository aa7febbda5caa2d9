import { vec3 } from "../../kernel/assembly/vec3.ts";

/** One of `count` directions that a Fibonacci spiral spreads over a hemisphere: E(d) = E(-d). */
export function spiralDirection(i: i32, count: i32): v128 {
  const z = (f32(i) + 0.5) / f32(count), angle = f32(i) * Mathf.PI * (3 - sqrt<f32>(5));
  const radius = sqrt<f32>(1 - z * z);
  return vec3(radius * Mathf.cos(angle), radius * Mathf.sin(angle), z);
}
