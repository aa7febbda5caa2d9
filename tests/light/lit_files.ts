import { encode } from "fast-png";
import { ringObj } from "../cli/workspace.ts";

/** lit.json and all that it names: a metal ring and a cut-out sheet, two lights and a panorama. */
export function litFiles(): Record<string, string | Uint8Array> {
  const picture = (width: number, texel: (x: number, y: number) => number[]) => {
    const texels = Array.from({ length: 16 * width }, (_, i) => texel(i % width, i / width | 0));
    return encode({ width, height: 16, data: Uint8Array.from(texels.flat()) });
  };
  const bake = { quality: "draft" };
  return {
    "sky.png": picture(32, (x, y) => [40 + 2 * Math.abs(x - 16), 60, 140 - 6 * y, 255]),
    "holed.png": picture(16, (x, y) => [200, 190, 180, x > 11 && y > 11 ? 0 : 255]),
    "all.mtl":
      "newmtl ring\nKd 0.9 0.6 0.2\nPm 1\nPr 0.4\nnewmtl sheet\nmap_Kd holed.png\nmap_d holed.png\n",
    "ring.obj": `mtllib all.mtl\nusemtl ring\n${ringObj()}`,
    "sheet.obj": "mtllib all.mtl\nusemtl sheet\nv -2 0 -2\nv -2 0 2\nv 2 0 2\nv 2 0 -2\n" +
      "vt 0 1\nvt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/4\n",
    "lit.json": JSON.stringify({
      assets: { ring: { source: "ring.obj", bake }, sheet: { source: "sheet.obj", bake } },
      instances: [{ asset: "ring", scale: 0.6 }, { asset: "sheet", position: [0, -0.6, 0] }],
      lights: [
        { type: "directional", direction: [1, -1, 0.3], intensity: 0.6 },
        { type: "spot", position: [2, 3, 0], target: [0, 0, 0], intensity: 0.4 },
      ],
      environment: "sky.png",
      camera: { position: [0, 2.5, 3], target: [0, 0, 0] },
    }),
  };
}
