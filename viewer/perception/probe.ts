import { mat4d, vec3d } from "wgpu-matrix";
import { BACK_ALPHA, type Snapshot } from "./studio.ts";

/** How far a point may lie behind its own surface's pixels, in their widths. */
const DEPTH_SLACK_PX = 1.5;

/** Reads a snapshot's masking map at points of one instance, given in its mesh's coordinates. */
export class Probe {
  /** Of the last `read` that succeeded: the masking there, and how squarely the point was seen. */
  masking = 0;
  cosine = 0;
  readonly #clipFromMesh: Float64Array;
  readonly #normalMatrix: Float64Array;
  readonly #eye: Float64Array;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly map: Float32Array,
    private readonly worldFromMesh: Float64Array,
  ) {
    const { eye, clipFromWorld } = snapshot.view, meshFromWorld = mat4d.inverse(worldFromMesh);
    const fromEye = mat4d.multiply(mat4d.translation(vec3d.negate(eye)), worldFromMesh);
    this.#clipFromMesh = mat4d.multiply(clipFromWorld, fromEye);
    this.#normalMatrix = mat4d.transpose(meshFromWorld);
    this.#eye = vec3d.transformMat4(eye, meshFromWorld);
  }

  /** Writes a point's column, row and depth to `out`, and returns it. */
  project(x: number, y: number, z: number, out: Float64Array): Float64Array {
    const m = this.#clipFromMesh, depth = m[3] * x + m[7] * y + m[11] * z + m[15];
    out[0] = (1 + (m[0] * x + m[4] * y + m[8] * z + m[12]) / depth) * this.snapshot.width / 2;
    out[1] = (1 - (m[1] * x + m[5] * y + m[9] * z + m[13]) / depth) * this.snapshot.height / 2;
    out[2] = depth;
    return out;
  }

  /** Whether the point is seen. Its normal starts at `normals[at]`, and is of any length. */
  read(x: number, y: number, z: number, normals: ArrayLike<number>, at: number): boolean {
    const { width, height, rgba, nearness, view: { near, focalPx } } = this.snapshot;
    const place = this.project(x, y, z, PLACE), column = place[0], row = place[1], depth = place[2];
    if (!(depth > near && column >= 0 && column <= width && row >= 0 && row <= height)) {
      return false;
    }
    const toX = this.#eye[0] - x, toY = this.#eye[1] - y, toZ = this.#eye[2] - z;
    const nx = normals[at], ny = normals[at + 1], nz = normals[at + 2];
    const facing = nx * toX + ny * toY + nz * toZ;

    // However steep a plane is, one of the four pixels round a point on it is no nearer than it.
    const left = Math.max(Math.floor(column - 0.5), 0), top = Math.max(Math.floor(row - 0.5), 0);
    const own = near / depth, lenient = own * (1 + DEPTH_SLACK_PX / focalPx);
    let isSeen = false, sum = 0, count = 0;
    for (let j = top; j < Math.min(top + 2, height); j++) {
      for (let i = left; i < Math.min(left + 2, width); i++) {
        const pixel = j * width + i, alpha = rgba[4 * pixel + 3];
        // A camera behind a surface counts only where a back face shows.
        if (facing < 0 && alpha !== BACK_ALPHA) continue;
        isSeen ||= nearness[pixel] <= (alpha > 0 ? lenient : own);
        sum += this.map[pixel];
        if (alpha > 0) count++;
      }
    }
    if (!isSeen) return false;
    // What is too thin to cover a pixel is all outline, and hides nothing.
    this.masking = count > 0 ? sum / count : 0;
    const lengths = lengthAfter(this.#normalMatrix, nx, ny, nz) *
      lengthAfter(this.worldFromMesh, toX, toY, toZ);
    this.cosine = Math.abs(facing) / lengths;
    return this.cosine > 0;
  }
}

const PLACE = new Float64Array(3);

function lengthAfter(m: Float64Array, x: number, y: number, z: number): number {
  return Math.sqrt(
    (m[0] * x + m[4] * y + m[8] * z) ** 2 + (m[1] * x + m[5] * y + m[9] * z) ** 2 +
      (m[2] * x + m[6] * y + m[10] * z) ** 2,
  );
}
