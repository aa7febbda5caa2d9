/** Shows that `vmi` takes triangles from the part of a body that a gown hides. */
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import type { Mesh } from "../../bake/mesh.ts";
import type { Camera } from "../../runtime/camera.ts";
import { viewMethod } from "../../viewer/perception/perceptual_methods.ts";
import { loneSurroundings } from "../../viewer/perception/surroundings.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { wireframe } from "./pictures.ts";
import { PANEL_SIZE, photographs, rmseOf, sampleScene, simplified, writeSheet } from "./trials.ts";

const BUDGETS = [3000, 1500];
/** Of the hidden triangles that there are without the occluder. */
const MOST_HIDDEN_SHARE = 1 / 3;
const CAMERAS = [0.4, 1.7, 3, 4.3, 5.6].map((turn): Camera => ({
  position: [3.7 * Math.sin(turn), 1.35, 3.7 * Math.cos(turn)],
  target: [0, 0.87, 0],
  fov: 30,
}));

/** Each picture has the source, the result without the gown, and that with it: lit, then as edges. */
export async function benchOccluders(folder: string): Promise<void> {
  const scene = await sampleScene("figure"), body = scene.meshes.get("body")!;
  const originals = await photographs(scene, CAMERAS);
  const countHidden = hiddenBy(scene.meshes.get("dress")!);
  printHeader(
    ...["figure.json, triangles", "hidden, alone", "with the gown", "ratio"],
    ...["RMSE, alone", "with the gown"],
  );
  for (const budget of BUDGETS) {
    const [alone, dressed] = await Array.fromAsync(
      [loneSurroundings("body", body), scene],
      async (surroundings) => {
        const mesh = await simplified(body, budget, viewMethod("vmi", surroundings, "body"));
        const pictures = await photographs(scene, CAMERAS, { body: mesh });
        const rmse = await rmseOf(pictures, originals);
        return { mesh, picture: pictures[0], rmse, hidden: countHidden(mesh) };
      },
    );
    const ratio = dressed.hidden / alone.hidden;
    printRow(
      budget,
      alone.hidden,
      dressed.hidden,
      claim(ratio <= MOST_HIDDEN_SHARE, ratio.toFixed(2)),
      alone.rmse.toFixed(2),
      claim(dressed.rmse < alone.rmse, dressed.rmse.toFixed(2)),
    );
    await writeSheet(folder, `occluders_${budget}`, [
      [originals[0], alone.picture, dressed.picture],
      [body, alone.mesh, dressed.mesh].map((mesh) => wireframe(mesh, CAMERAS[0], PANEL_SIZE)),
    ]);
  }
}

/** Counts the triangles whose middle has the gown before every camera, by rays and not by pixels. */
function hiddenBy(gown: Mesh): (mesh: Mesh) => number {
  const geometry = new BufferGeometry()
    .setAttribute("position", new BufferAttribute(gown.positions, 3))
    .setIndex(new BufferAttribute(gown.indices.slice(), 1));
  const tree = new MeshBVH(geometry), shift = new Vector3(...gown.origin).negate();
  const eyes = CAMERAS.map(({ position }) => new Vector3(...position).add(shift));
  return ({ origin, positions, indices }) => {
    let hidden = 0;
    for (let first = 0; first < indices.length; first += 3) {
      const [a, b, c] = [0, 1, 2].map((k) =>
        new Vector3().fromArray(positions, 3 * indices[first + k])
      );
      const middle = a.add(b).add(c).divideScalar(3).add(new Vector3(...origin)).add(shift);
      const rays = eyes.map((eye) => new Ray(middle, eye.clone().sub(middle).normalize()));
      if (rays.every((ray) => tree.raycastFirst(ray, DoubleSide))) hidden++;
    }
    return hidden;
  };
}
