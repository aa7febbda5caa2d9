/** A dome that is the same on both sides, but for one kind of surface signal on its left. */
import { encode } from "fast-png";
import { vec3n } from "wgpu-matrix";
import type { Material, Mesh } from "../../../bake/mesh.ts";
import { paint } from "../../../bake/sources/generators/paint.ts";
import { diskIo } from "../../../bake/sources/source.ts";
import { firstAtPosition } from "../../../bake/sources/weld.ts";
import type { Vec3 } from "../../../bundle/vector.ts";
import type { Camera } from "../../../runtime/camera.ts";
import { DEFAULT_RIG, type Light, type Panorama } from "../../../runtime/light/rig.ts";
import { layOut, type Placement } from "../../../runtime/scene/placement.ts";
import { sheet, tiled } from "../../../tools/samples/meshing.ts";
import { loadPanorama } from "../../../viewer/load/panorama.ts";
import type { Surroundings } from "../../../viewer/perception/surroundings.ts";

/** The asset that is remeshed. */
export const DOME = "dome";
/** The scenes' one viewpoint. */
export const FRONT: Camera = { position: [0, 0, 6], target: [0, 0, 0], fov: 21 };

const RADIUS = 3;
/** Vertices are counted in a disc about this point, and in its mirror image. */
const SPOT = onDome(-0.5, 0), SPOT_RADIUS = 0.4;
/** Of each pattern, over the dome's width. */
const PERIODS = 48;
const GREY: Material = { color: [0.3, 0.3, 0.3], roughness: 1 };
const SUN: Light = {
  type: "directional",
  direction: [0, -0.6, -0.8],
  color: [1, 1, 1],
  shadows: false,
};

/** The scenes, by the name of their signal. */
export const SIGNALS: Record<string, () => Surroundings | Promise<Surroundings>> = {
  none: () => domeIn(GREY, [SUN]),

  pattern() {
    // The two shades average to the plain side's light.
    const image = paint(512, 512, (u, v) => grey(u > 0.5 ? 149 : dots(u, v) > 0 ? 196 : 63));
    return domeIn({ ...GREY, color: [1, 1, 1], colorMap: tiled(image) }, [SUN]);
  },

  bump() {
    const image = paint(512, 512, (u, v) => {
      const slopes = [u, v].map((t) => u > 0.5 ? 0 : 0.8 * Math.sin(2 * Math.PI * PERIODS * t));
      return vec3n.normalize([...slopes, 1]).map((it) => 127.5 * (1 + it)) as Vec3;
    });
    return domeIn({ ...GREY, normalMap: tiled(image) }, [SUN]);
  },

  "bright light": () =>
    domeIn(GREY, [SUN, {
      type: "spot",
      position: [SPOT[0], 0, 5],
      target: SPOT,
      angle: 8,
      softness: 0.6,
      color: [2.4, 2.4, 2.4],
      shadows: false,
    }]),

  "shadow pattern"() {
    // A blind, up the sun's rays from the dome and out of the camera's view.
    const scene = domeIn(GREY, [{ ...SUN, shadows: true }]), pitch = 4 / PERIODS;
    const slats = Array.from({ length: 0.625 * PERIODS }, (_, i): Placement => (
      { asset: "slat", position: [0, 1.2 + i * pitch, 3], scale: [1, pitch / 2, 1] }
    ));
    scene.meshes.set("slat", sheet([1, 1], (u, v) => [1.1 * (u - 1), -v, 0], GREY));
    return { ...scene, instances: [...scene.instances, ...slats.flatMap(layOut)] };
  },

  highlight() {
    const normal = vec3n.normalize(vec3n.add(SPOT, [0, 0, RADIUS]));
    const toEye = vec3n.normalize(vec3n.subtract(FRONT.position, SPOT));
    const direction = vec3n.addScaled(toEye, normal, -2 * vec3n.dot(normal, toEye)) as Vec3;
    return domeIn({ color: [0.05, 0.05, 0.05], roughness: 0.35 }, [{
      ...SUN,
      direction,
      color: [2.5, 2.5, 2.5],
    }]);
  },

  async reflection() {
    // The left half of the panorama lies towards -x.
    const sky = paint(1024, 512, (u, v) => grey(u > 0.5 ? 149 : dots(2 * u, v) > 0 ? 196 : 63));
    const read = () => Promise.resolve(encode({ ...sky, channels: 4 }));
    const panorama = await loadPanorama("sky.png", { ...diskIo, read });
    return domeIn({ color: [1, 1, 1], roughness: 0, metalness: 1 }, [], panorama);
  },
};

/** Numbers of vertices: under a signal, and in the same place on the other side. */
export interface Sides {
  marked: number;
  plain: number;
}

/** Of a remeshed dome. */
export function countSides(mesh: Mesh): Sides {
  const near = (middle: number): number =>
    countWhere(mesh, (x, y) => Math.hypot(x - middle, y) < SPOT_RADIUS);
  return { marked: near(SPOT[0]), plain: near(-SPOT[0]) };
}

/** Vertices at one position count once. */
export function countWhere({ positions }: Mesh, test: (x: number, y: number) => boolean): number {
  return firstAtPosition(positions)
    .filter((first, v) => first === v && test(positions[3 * v], positions[3 * v + 1])).length;
}

function domeIn(material: Material, lights: Light[], panorama?: Panorama): Surroundings {
  const dome = sheet([32, 32], (u, v) => onDome(2 * u - 1, 1 - 2 * v), material);
  dome.uvs = Float32Array.from(
    { length: dome.positions.length / 3 * 2 },
    (_, i) => (1 + (i % 2 ? -1 : 1) * dome.positions[3 * (i >> 1) + i % 2]) / 2,
  );
  const intensity = panorama ? 1 : 0.2;
  return {
    name: DOME,
    assets: [DOME],
    meshes: new Map([[DOME, dome]]),
    instances: layOut({ asset: DOME }),
    rig: {
      lights,
      environment: { ...DEFAULT_RIG.environment, panorama, intensity, background: false },
    },
    viewpoints: [FRONT],
  };
}

function onDome(x: number, y: number): Vec3 {
  return [x, y, Math.sqrt(RADIUS ** 2 - x * x - y * y) - RADIUS];
}

function dots(u: number, v: number): number {
  return Math.sin(2 * Math.PI * PERIODS * u) * Math.sin(2 * Math.PI * PERIODS * v);
}

function grey(level: number): Vec3 {
  return [level, level, level];
}
