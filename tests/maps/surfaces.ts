// Hand-made meshes and surfaces, and a way to read baked tiles back.

import { inflateSync } from "fflate";
import { bakeMaps, planMaps } from "../../bake/maps/bake_maps.ts";
import type { Material, Mesh, Texture, Wrap } from "../../bake/mesh.ts";
import type { PatchedSurface } from "../../bake/patching/patched_surface.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { StoredPage } from "../../bundle/container.ts";
import { decodeMapPage, mapPagesOf } from "../../bundle/map_page.ts";
import { type MapsInfo, sampleIndex, tileRanks, tileSamples } from "../../bundle/map_tiles.ts";
import { type MapName, MAPS } from "../../bundle/maps.ts";

interface BakedMaps {
  maps: MapsInfo;
  pages: StoredPage[];
}

/** A texture from rows of RGB texels. */
export function textureOf(rows: number[][][], wrap: Wrap = "repeat"): Texture {
  const data = Uint8Array.from(rows.flat().flatMap((rgb) => [...rgb, 255]));
  return { image: { width: rows[0].length, height: rows.length, data }, wrapU: wrap, wrapV: wrap };
}

/** One triangle that faces +z, with x and y equal to its patch coordinates, and v running down. */
export function triangle(material: Partial<Material> = {}, changes: Partial<Mesh> = {}): Mesh {
  return {
    origin: [0, 0, 0],
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvs: Float32Array.of(0, 1, 1, 1, 0, 0),
    indices: Uint32Array.of(0, 1, 2),
    materials: [{ color: [1, 1, 1], ...material }],
    ...changes,
  };
}

/** For each side, the one that runs the other way between the same corners. */
export function twinsOf(corners: Uint32Array): Int32Array {
  const end = (side: number) => corners[side - side % 3 + (side + 1) % 3];
  return Int32Array.from(
    corners,
    (start, side) => corners.findIndex((other, twin) => other === end(side) && end(twin) === start),
  );
}

/** Each of the mesh's triangles as a patch, with `corners` for its vertices. */
export function patchPerTriangle(mesh: Mesh, corners: Uint32Array = mesh.indices): PatchedSurface {
  const patches = corners.length / 3;
  const firstTriangle = Uint32Array.from({ length: patches + 1 }, (_, patch) => patch);
  return {
    corners,
    twins: twinsOf(corners),
    sideSegments: corners.map(() => 1),
    firstVertex: firstTriangle.map((patch) => 3 * patch),
    firstTriangle,
    uvs: Float64Array.from({ length: 6 * patches }, (_, at) => [0, 0, 1, 0, 0, 1][at % 6]),
    positions: Float32Array.from(
      [...corners].flatMap((v) => [...mesh.positions.subarray(3 * v, 3 * v + 3)]),
    ),
    indices: corners.map((_, corner) => corner % 3),
    sourceTriangles: firstTriangle.slice(0, patches),
  };
}

/** Bakes on a pool of its own. The default density gives `triangle` 16 cells a side. */
export async function bake(
  mesh: Mesh,
  surface: PatchedSurface = patchPerTriangle(mesh),
  { density = 1 / 512, threads = 1, onProgress = (_fraction: number): unknown => undefined } = {},
): Promise<BakedMaps> {
  using pool = WorkerPool.start(threads);
  const maps = await planMaps(mesh, surface, density, pool);
  return { maps, pages: await bakeMaps(mesh, surface, maps, pool, onProgress) };
}

/** The bytes of one patch's tile, by lattice point. */
export function readTile(
  { maps, pages }: BakedMaps,
  map: MapName,
  resolution: number = maps.topResolutions[0],
  patch = 0,
): (i: number, j: number) => number[] {
  const rank = tileRanks(maps.topResolutions)[patch];
  const described = mapPagesOf(maps);
  const index = described.findLastIndex((p) =>
    p.map === map && p.resolution === resolution && p.first <= rank
  );
  const page = described[index];
  const samples = decodeMapPage({ ...page, bytes: inflateSync(pages[index].stored) });
  return (i, j) => {
    const at = (rank - page.first) * tileSamples(resolution) + sampleIndex(resolution, i, j);
    return [...samples.subarray(at * MAPS[map].channels, (at + 1) * MAPS[map].channels)];
  };
}

/** Every point of a lattice, in the order of a tile's samples. */
export function latticePoints(resolution: number): [number, number][] {
  const points: [number, number][] = [];
  for (let j = 0; j <= 1 << resolution; j++) {
    for (let i = 0; i + j <= 1 << resolution; i++) points.push([i, j]);
  }
  return points;
}
