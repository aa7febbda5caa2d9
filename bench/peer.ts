/**
 * What Tessera races against: three.js drawing a meshoptimizer chain, one `InstancedMesh` a level.
 * Each instance in the frustum takes the coarsest level whose measured error projects within the
 * tolerance. They are drawn front to back, straight into the target, with Lambert shading.
 */
import * as THREE from "three/webgpu";
import type { Mesh } from "../bake/mesh.ts";
import { BACKGROUND } from "../runtime/background.ts";
import { type Camera, viewOf } from "../runtime/camera.ts";
import type { Instance } from "../runtime/instance.ts";
import { readPixels } from "../viewer/picture.ts";
import { buildChain, encodedBytes, type Level } from "./lod_chain.ts";

/** The peer, ready to draw. */
export interface Peer {
  /** Submits one frame, and does not wait for it. */
  draw(camera: Camera, tolerancePx: number): { triangles: number };
  /** The last frame, as RGBA with the top row first. */
  readPixels(): Promise<Uint8Array>;
  /** The compressed size of all the levels. */
  chainBytes: number;
  /** Its vertices, indices and matrices. */
  gpuBytes: number;
  /** Frees what the peer made. The device stays the caller's. */
  dispose(): void;
}

type FrameCallback = (timeMs: number) => void;
const frameCallbacks = new Set<FrameCallback>();

/** Builds the chain for `mesh`, which every instance shows. three.js cannot mirror an instance. */
export async function createPeer(
  device: GPUDevice,
  mesh: Mesh,
  instances: Instance[],
  width: number,
  height: number,
): Promise<Peer> {
  const chain = buildChain(mesh);
  const material = new THREE.MeshLambertMaterial({
    color: 0xd8d8d8,
    side: mesh.materials.some((m) => m.doubleSided) ? THREE.DoubleSide : THREE.FrontSide,
  });
  const batches = chain.map((level, i) => createBatch(level, i, material, instances.length));
  const placed = instances.map((instance) => place(instance, mesh, batches[0].geometry));
  const sun = new THREE.DirectionalLight(0xffffff, 2.8);
  sun.position.set(-4, 4, 3);
  const scene = new THREE.Scene().add(sun, new THREE.AmbientLight(0xffffff, 0.3), ...batches);

  const renderer = await createRenderer(device);
  const target = new THREE.RenderTarget(width, height, { colorSpace: THREE.SRGBColorSpace });
  renderer.setRenderTarget(target);
  const lens = new THREE.PerspectiveCamera();
  lens.coordinateSystem = THREE.WebGPUCoordinateSystem;
  const frustum = new THREE.Frustum();

  function draw(camera: Camera, tolerancePx: number) {
    const view = viewOf(camera, width, height);
    lens.position.fromArray(camera.position);
    const nearestFirst = placed
      .map((one) => ({ ...one, distance: one.sphere.distanceToPoint(lens.position) }))
      .sort((a, b) => a.distance - b.distance);
    const far = nearestFirst.reduce(
      (most, one) => Math.max(most, one.distance + 2 * one.sphere.radius),
      0,
    );
    Object.assign(lens, { fov: camera.fov, aspect: width / height, near: view.near, far });
    lens.up.fromArray(view.up);
    lens.lookAt(...camera.target);
    lens.updateMatrixWorld();
    lens.updateProjectionMatrix();
    const clipFromWorld = lens.projectionMatrix.clone().multiply(lens.matrixWorldInverse);
    frustum.setFromProjectionMatrix(clipFromWorld, lens.coordinateSystem);

    let triangles = 0;
    for (const batch of batches) batch.count = 0;
    for (const { matrix, sphere, scale, distance } of nearestFirst) {
      if (!frustum.intersectsSphere(sphere)) continue;
      const allowed = tolerancePx * Math.max(distance, 0) / (view.focalPx * scale);
      const level = chain.findLastIndex(({ error }) => error <= allowed);
      batches[level].setMatrixAt(batches[level].count++, matrix);
      triangles += chain[level].indices.length / 3;
    }
    for (const batch of batches) batch.instanceMatrix.needsUpdate = batch.visible = batch.count > 0;
    nextFrame();
    renderer.render(scene, lens);
    return { triangles };
  }

  return {
    draw,
    readPixels: () => readPixels(device, renderer.backend.get(target.texture).texture),
    chainBytes: encodedBytes(chain),
    gpuBytes: batches.flatMap((
      { geometry: { attributes, index }, instanceMatrix },
    ) => [attributes.position, attributes.normal, index, instanceMatrix]).reduce(
      (sum, { array }) => sum + array.byteLength,
      0,
    ),
    dispose() {
      for (const batch of batches) batch.geometry.dispose();
      for (const resource of [material, target, renderer]) resource.dispose();
    },
  };
}

function createBatch(level: Level, order: number, material: THREE.Material, capacity: number) {
  const geometry = new THREE.BufferGeometry()
    .setAttribute("position", new THREE.BufferAttribute(level.positions, 3))
    .setIndex(new THREE.BufferAttribute(level.indices, 1));
  geometry.computeVertexNormals();
  geometry.computeBoundingSphere();
  const batch = new THREE.InstancedMesh(geometry, material, capacity);
  batch.frustumCulled = false;
  // Finer levels are nearer, and hide the others.
  batch.renderOrder = order;
  return batch;
}

function place(instance: Instance, mesh: Mesh, geometry: THREE.BufferGeometry) {
  const matrix = new THREE.Matrix4().compose(
    new THREE.Vector3(...instance.position),
    new THREE.Quaternion(...instance.rotation),
    new THREE.Vector3(...instance.scale),
  ).multiply(new THREE.Matrix4().makeTranslation(...mesh.origin));
  const sphere = geometry.boundingSphere.clone().applyMatrix4(matrix);
  return { matrix, sphere, scale: matrix.getMaxScaleOnAxis() };
}

/** three.js expects a page: a canvas with a style, and `requestAnimationFrame`. */
async function createRenderer(device: GPUDevice) {
  Object.assign(globalThis, {
    requestAnimationFrame: (callback: FrameCallback) => (frameCallbacks.add(callback), callback),
    cancelAnimationFrame: (callback: FrameCallback) => frameCallbacks.delete(callback),
  });
  const canvas = Object.assign(new OffscreenCanvas(1, 1), { style: {} });
  const renderer = new THREE.WebGPURenderer({ canvas, device, antialias: false });
  await renderer.init();
  const { r, g, b } = BACKGROUND;
  renderer.setClearColor(new THREE.Color().setRGB(r, g, b, THREE.SRGBColorSpace));
  return renderer;
}

/** three.js uploads some things once a frame, and counts frames by these callbacks. */
function nextFrame(): void {
  const due = [...frameCallbacks];
  frameCallbacks.clear();
  for (const callback of due) callback(performance.now());
}
