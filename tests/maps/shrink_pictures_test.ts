import assert from "node:assert/strict";
import { withSmallerPictures } from "../../bake/maps/shrink_pictures.ts";
import { meshOf, rock } from "../shapes.ts";

// 8 x 4 texels, in black and white columns.
const data = new Uint8Array(4 * 32).map((_, i) => 255 * (i >> 2 & 1));
const colorMap = { image: { width: 8, height: 4, data }, wrapU: "repeat", wrapV: "repeat" };
const mesh = { ...meshOf(rock(1)), materials: [{ color: [1, 1, 1], colorMap }] };

Deno.test("withSmallerPictures leaves pictures that fit", () => {
  assert.equal(withSmallerPictures(mesh, 32), mesh);
});

Deno.test("withSmallerPictures halves until they fit, and averages light", () => {
  const { image } = withSmallerPictures(mesh, 7).materials[0].colorMap;
  assert.deepEqual([image.width, image.height, image.data[0]], [2, 1, 188]);
});
