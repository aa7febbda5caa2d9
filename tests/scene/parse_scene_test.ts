import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { parseScene } from "../../runtime/scene/mod.ts";

const parse = (text: string) => parseScene(new TextEncoder().encode(text), "s.json");
/** A scene whose second line is `line`. */
const withLine = (line: string) => `{ "assets": { "rock": { "source": "rock.obj" } },\n${line}\n}`;
const withInstance = (keys: string) => withLine(`"instances": [{ "asset": "rock", ${keys} }]`);
const withAsset = (keys: string) => `{ "assets": {\n"a": { ${keys} } } }`;

const FULL = `{ // a comment
  "assets": {
    "crâne": { "source": "crâne.obj", "bake": { "patches": 64, "refit": false } },
    "fuji": { "heightmap": "fuji.png", "encoding": "terrain-rgb", "size": [3, 4] },
  },
  "instances": [{ "asset": "crâne", "position": [1, 2, 3], "rotation": [0, 2, 0, 0], "scale": -2 }],
  "camera": { "position": [0, 6, 8], "target": [0, 0, -8], "fov": 30 },
  "cameraPath": [{ "position": [0, 0, 1], "target": [0, 0, 0] }],
  "viewpoints": [{ "position": [0, 2, 5], "target": [0, 0, 0], "fov": 70 }],
  "lights": [
    { "type": "directional", "direction": [0, -2, 0], "color": "#FF0000", "intensity": 2 },
    { "type": "spot", "position": [0, 3, 0], "target": [0, 0, 0], "shadows": false },
  ],
  "environment": { "picture": "sky.hdr", "rotation": 90 },
  "tolerance": 0.5,
}`;

Deno.test("parseScene reads every part of a scene", () => {
  assert.deepEqual(parse(FULL), {
    assets: new Map<string, unknown>([
      ["crâne", { source: "crâne.obj", bake: { patches: 64, refit: false } }],
      ["fuji", { heightmap: "fuji.png", encoding: "terrain-rgb", size: [3, 4] }],
    ]),
    instances: [
      { asset: "crâne", position: [1, 2, 3], rotation: [0, 1, 0, 0], scale: [-2, -2, -2] },
    ],
    camera: { position: [0, 6, 8], target: [0, 0, -8], fov: 30 },
    cameraPath: [{ position: [0, 0, 1], target: [0, 0, 0], fov: 30 }],
    viewpoints: [{ position: [0, 2, 5], target: [0, 0, 0], fov: 70 }],
    lights: [
      { type: "directional", direction: [0, -2, 0], color: [2, 0, 0], shadows: true },
      {
        type: "spot",
        position: [0, 3, 0],
        target: [0, 0, 0],
        angle: 30,
        softness: 0.3,
        color: [1, 1, 1],
        shadows: false,
      },
    ],
    environment: { picture: "sky.hdr", intensity: 1, rotation: 90, background: true },
    tolerancePx: 0.5,
  });
});

Deno.test("parseScene keeps the usual lights unless the scene has its own, or a picture", () => {
  const lightsWith = (line: string) => parse(withLine(line)).lights.length;
  const lines = [`"environment": { "intensity": 2 }`, `"environment": "a.hdr"`, `"lights": []`];
  assert.deepEqual(lines.map(lightsWith), [2, 0, 0]);
});

Deno.test("parseScene reads a file however an editor saved it", () => {
  const windows = `\ufeff${FULL.replaceAll("\n", "\r\n")}`;
  const files = [
    Buffer.from(windows),
    Buffer.from(windows, "utf16le"),
    Buffer.from(windows, "utf16le").swap16(),
    Buffer.from(FULL, "utf16le"),
    Buffer.from(FULL.replace(`"asset": "crâne"`, (text) => text.normalize("NFD"))),
    Buffer.from(FULL.replaceAll("\n  ", "\n\u00a0\u00a0")),
  ];
  for (const file of files) assert.deepEqual(parseScene(file, "s.json"), parse(FULL));
  assert.throws(() => parseScene(Buffer.from(FULL, "latin1"), "s.json"), /line 3: .* not UTF-8/);
});

Deno.test("parseScene stands each asset once at the origin, whatever its name", () => {
  const names = ["__proto__", "constructor"];
  const scene = parse(`{ "assets": { ${names.map((name) => `"${name}": { "source": "a" }`)} } }`);
  assert.deepEqual([...scene.assets.keys()], names);
  const still = { position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
  assert.deepEqual(scene.instances, names.map((asset) => ({ asset, ...still })));
  assert.equal(scene.tolerancePx, 1);
});

Deno.test("parseScene names the file, the line and the key of a mistake", () => {
  const mistakes = [
    [withLine(`"tolerence": 1`), `tolerence is not a known key; did you mean "tolerance"?`],
    [withLine(`"tolerance": "1"`), `tolerance must be a number of pixels above 0, not "1"`],
    [withLine(`"tolerance": 1e999`), "tolerance must be a number of pixels above 0, not Infinity"],
    [withLine(`"tolerance": 1 "camera": 1`), `"camera" needs a comma before it`],
    [withLine(`"assets": {}`), "assets is given twice"],
    [
      withLine(`"lights": [{ "typ": "spot" }]`),
      `lights[0].typ is not a known key; did you mean "type"?`,
    ],
    [
      withLine(`"lights": [{ "type": "point" }]`),
      `lights[0].type must be "directional" or "spot", not "point"`,
    ],
    [
      withLine(`"lights": [{ "type": "spot", "target": [0, 0, 0] }]`),
      "lights[0].position is missing",
    ],
    [
      withLine(`"lights": [${Array(9).fill(`{ "type": "directional", "direction": [1, 0, 0] }`)}]`),
      "lights has 9 lights, and the limit is 8",
    ],
    [
      withLine(`"environment": { "pictur": "a" }`),
      `environment.pictur is not a known key; did you mean "picture"?`,
    ],
    [withLine(`"instances": []`), "instances is an empty list"],
    [withLine(`"instances": [{}]`), "instances[0].asset is missing"],
    [
      withLine(`"instances": [{ "asset": "Rok" }]`),
      `instances[0].asset names "Rok", which is not an asset; did you mean "rock"?`,
    ],
    [
      withLine(`"camera": { "postion": [0, 0, 1], "target": [0, 0, 0] }`),
      `camera.postion is not a known key; did you mean "position"?`,
    ],
    [
      withLine(`"camera": { "toString": 1 }`),
      `camera.toString is not a known key; the choices are "position", "target", "fov"`,
    ],
    [
      withLine(`"cameraPath": [{ "position": [1, 2, 3], "target": [1, 2, 3] }]`),
      "cameraPath[0].target is the same as the position, so the camera faces nowhere",
    ],
    [
      withLine(`"camera": { "position": [0, 0, 1], "target": [0, 0, 0], "fov": 180 }`),
      "camera.fov must be degrees above 0 and below 180, not 180",
    ],
    [
      withInstance(`"scale": [1, 0, 1]`),
      "instances[0].scale must be a number or [x, y, z], none of them 0, not [1,0,1]",
    ],
    [
      withInstance(`"rotation": [0, 0, 0, 0]`),
      "instances[0].rotation must be a quaternion [x, y, z, w] that is not all 0, not [0,0,0,0]",
    ],
    [
      withInstance(`"grid": [100000, 100000], "spacing": 1`),
      "instances[0].grid brings the scene to 10,000,000,000 instances, and the limit is 1,000,000",
    ],
    [withInstance(`"grid": [2, 2]`), `instances[0].grid needs a "spacing"`],
    [withInstance(`"spacing": 2`), `instances[0].spacing has no effect without "grid"`],
    [
      withInstance(`"randomYaw": 1, "randomRotation": 1`),
      `instances[0].randomYaw cannot be combined with "randomRotation"`,
    ],
    [withAsset(`"sorce": "a"`), `assets.a.sorce is not a known key; did you mean "source"?`],
    [
      withAsset(`"source": "a", "generator": "b"`),
      `assets.a needs exactly one of "source", "heightmap" and "generator"`,
    ],
    [
      withAsset(`"source": "a", "height": 1`),
      `assets.a.height has no effect without "displacement"`,
    ],
    [
      withAsset(`"source": "a", "bake": { "layout": "x" }`),
      `assets.a.bake.layout must be "default" or "paper", not "x"`,
    ],
    [
      withAsset(`"source": "a", "maxWeight": 0.5`),
      `assets.a.maxWeight must be a number from 1 to 8, not 0.5`,
    ],
    [
      withAsset(`"generator": "a", "maxWeight": 9`),
      `assets.a.maxWeight must be a number from 1 to 8, not 9`,
    ],
    [withAsset(`"source": "C:\\a"`), `"C:\\a" has a lone backslash; write paths with / or \\\\`],
    [
      withAsset(`"source": "new\\tree.obj"`),
      "assets.a.source holds a control character; write paths with / or \\\\",
    ],
    ["\n[]", "the file must be an object in { }, not []"],
    ["{\n", "the end of the file needs a closing } before it"],
  ];
  for (const [text, complaint] of mistakes) {
    const message = `Cannot read s.json: line 2: ${complaint}`;
    assert.throws(() => parse(text), { name: "InputError", message });
  }
  assert.throws(() => parse(" "), { message: "Cannot read s.json: it is empty" });
  assert.throws(() => parse("[".repeat(1e5)), { name: "InputError", message: /too deeply/ });
});

Deno.test("parseScene reads each scene that ships as a field of 400", () => {
  const folder = new URL("../../scenes/", import.meta.url);
  for (const name of ["grid400", "bricks400", "seashell400", "terrain400"]) {
    const { instances } = parseScene(Deno.readFileSync(new URL(`${name}.json`, folder)), name);
    assert.equal(instances.length, 400);
    assert.deepEqual([instances[0].position, instances[399].position], [[-19, 0, 0], [19, 0, -38]]);
  }
});
