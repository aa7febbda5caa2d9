/** The views that `vmi` and `entropy` judge an asset by, each with what may hide it. */
import { mat4d, vec3d, vec4d } from "wgpu-matrix";
import { boundsOf } from "../../bake/bounds.ts";
import type { Mesh, Shape } from "../../bake/mesh.ts";
import { PICTURE_SIZE, type Sight } from "../../bake/simplify/views.ts";
import { type Bounds, cornersOf, type Vec3 } from "../../bundle/vector.ts";
import type { View } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { shotsAround, shotsFrom, someOf } from "./shots.ts";
import { instancesOf, type Surroundings, worldFromMesh } from "./surroundings.ts";

/** As many as four instances have. Time and memory grow with the count. */
const MOST_SIGHTS = 80;
const GOLDEN = (1 + Math.sqrt(5)) / 2;

/** The 20 corners. */
const DODECAHEDRON: Vec3[] = [
  ...cornersOf({ min: [-1, -1, -1], max: [1, 1, 1] }),
  ...[-GOLDEN, GOLDEN].flatMap((long) =>
    [-1 / GOLDEN, 1 / GOLDEN].flatMap((short): Vec3[] => [
      [0, short, long],
      [short, long, 0],
      [long, 0, short],
    ])
  ),
];

/** An instance, with its mesh's box and its opaque triangles. */
interface Placed {
  instance: Instance;
  shape: Shape;
  corners: Vec3[];
  worldFromShape: Float64Array;
}

/** A camera, cropped to one instance. */
interface Aim {
  subject: Placed;
  view: View;
  /** How large the instance is on the screen, in pixels. */
  area: number;
}

/** From the scene's viewpoints, or else from all round. None, if no viewpoint has it in view. */
export function sightsOf(surroundings: Surroundings, asset: string): Sight[] {
  const { viewpoints } = surroundings, all = place(surroundings);
  const own = instancesOf(surroundings, asset), subjects = new Set(viewpoints ? own : someOf(own));
  const aims = all.filter(({ instance }) => subjects.has(instance)).flatMap((subject) => {
    const box = worldBounds(subject);
    const shots = viewpoints
      ? shotsFrom(viewpoints, box, Infinity)
      : shotsAround(box, PICTURE_SIZE, DODECAHEDRON);
    return shots.map(({ view, width, height }) => ({ subject, view, area: width * height }));
  });
  return mostUnlike(aims).map(({ subject, view }) => {
    const clipFromWorld = mat4d.translate(view.clipFromWorld, vec3d.negate(view.eye));
    const clipFrom = ({ worldFromShape }: Placed) => mat4d.multiply(clipFromWorld, worldFromShape);
    const clipFromMesh = clipFrom(subject);
    const farthest = Math.max(...inClip(subject, clipFromMesh).map(([, , , w]) => w));
    const occluders = all.filter((other) => other !== subject).flatMap((other) => {
      const clipFromShape = clipFrom(other);
      const isClear = isBeyond(inClip(other, clipFromShape), farthest);
      return isClear ? [] : [{ shape: other.shape, clipFromShape }];
    });
    return { clipFromMesh, occluders };
  });
}

function place({ instances, meshes }: Surroundings): Placed[] {
  const groups = Map.groupBy(instances, ({ asset }) => meshes.get(asset)!);
  return [...groups].flatMap(([mesh, copies]) => {
    const shape = opaquePart(mesh), corners = cornersOf(boundsOf(mesh.positions, mesh.indices));
    return copies.map((instance) => {
      return { instance, shape, corners, worldFromShape: worldFromMesh(instance, mesh) };
    });
  });
}

/** Leaves, fences and glass are taken to hide nothing. */
function opaquePart({ positions, indices, materials, triangleMaterials }: Mesh): Shape {
  const isOpaque = materials.map(({ cutoff, opacity, transmission }) =>
    !cutoff && opacity === undefined && !transmission
  );
  if (isOpaque.every(Boolean)) return { positions, indices };
  const opaque = indices.filter((_, h) => isOpaque[triangleMaterials?.[Math.floor(h / 3)] ?? 0]);
  return { positions, indices: opaque };
}

function worldBounds({ corners, worldFromShape }: Placed): Bounds {
  const points = corners.map((corner) => vec3d.transformMat4(corner, worldFromShape));
  const extreme = (pick: typeof Math.min) =>
    [0, 1, 2].map((axis) => pick(...points.map((point) => point[axis]))) as Vec3;
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

function inClip({ corners }: Placed, clipFromShape: Float64Array): Float64Array[] {
  return corners.map((corner) => vec4d.transformMat4([...corner, 1], clipFromShape));
}

/** Whether a box is all to one side of the picture, behind the eye, or deeper than `farthest`. */
function isBeyond(corners: Float64Array[], farthest: number): boolean {
  return corners.every(([, , , w]) => w <= 0) || corners.every(([, , , w]) => w > farthest) ||
    [0, 1].some((axis) => [-1, 1].some((side) => corners.every((at) => side * at[axis] > at[3])));
}

/** Picks, again and again, the aim that is large and sees the mesh least like any before it. */
function mostUnlike(aims: Aim[]): Aim[] {
  if (aims.length <= MOST_SIGHTS) return aims;
  const left = aims.map((aim) => ({ aim, bearing: bearingOf(aim), gap: 4 }));
  return Array.from({ length: MOST_SIGHTS }, () => {
    const worth = ({ aim, gap }: typeof left[number]): number => gap * aim.area ** 0.25;
    const best = left.reduce((best, other) => worth(other) > worth(best) ? other : best);
    left.splice(left.indexOf(best), 1);
    for (const other of left) {
      const gap = Math.hypot(...other.bearing.map((value, k) => value - best.bearing[k]));
      other.gap = Math.min(other.gap, gap);
    }
    return best.aim;
  });
}

/** In the mesh's own axes: the direction of the eye from its middle, and the way that it looks. */
function bearingOf({ subject: { corners, worldFromShape }, view }: Aim): number[] {
  const shapeFromWorld = mat4d.inverse(worldFromShape);
  const eye = vec3d.transformMat4(view.eye, shapeFromWorld);
  return [
    vec3d.subtract(eye, vec3d.midpoint(corners[0], corners[7])),
    vec3d.transformMat4Upper3x3(view.forward, shapeFromWorld),
  ].flatMap((direction) => [...vec3d.divScalar(direction, vec3d.length(direction) || 1)]);
}
