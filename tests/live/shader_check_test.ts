import assert from "node:assert/strict";
import { SHADERS } from "../../runtime/shaders.ts";
import { shaderCheck } from "../../viewer/live/shader_check.ts";

Deno.test("shaderCheck gives the file and line of an error, and the edit that caused it", async () => {
  const { useShaders } = shaderCheck();
  await useShaders({ ...SHADERS, scan: `${SHADERS.scan}// sound` });
  await assert.rejects(
    useShaders({ ...SHADERS, geometry: `\n\nfn {\n${SHADERS.geometry}` }),
    /Cannot compile shaders\/geometry.wgsl: line 3: [^\n│]*$/,
  );
  await assert.rejects(
    useShaders({ ...SHADERS, lighting: SHADERS.lighting.replace("fn shadePlain", "fn other") }),
    /shaders\/draw.wgsl: line \d+: .*shadePlain.*, since .*shaders\/lighting.wgsl/,
  );
});
