import assert from "node:assert/strict";
import validator from "gltf-validator";

const ERROR = 0;

/** Asserts that the Khronos validator finds no error in a GLB file. */
export async function assertValidGlb(bytes: Uint8Array): Promise<void> {
  const { issues } = await validator.validateBytes(bytes, { format: "glb", maxIssues: 0 });
  const messages: { severity: number; code: string; pointer?: string; message: string }[] =
    issues.messages;
  const errors = messages.filter(({ severity }) => severity === ERROR).slice(0, 10);
  assert.deepEqual(errors.map((it) => `${it.code} at ${it.pointer}: ${it.message}`), []);
}
