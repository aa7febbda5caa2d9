// Reads an atlas through shaders/atlas.wgsl, one row of pixels for each question.

import assert from "node:assert/strict";
import { decodeMapPage, type MapPage } from "../../bundle/map_page.ts";
import type { MapsInfo } from "../../bundle/map_tiles.ts";
import { mapsOf } from "../../bundle/maps.ts";
import {
  SurfaceBindings,
  surfaceConstants,
  surfaceLayouts,
} from "../../runtime/passes/surface_bindings.ts";
import { tileNames } from "../../runtime/patch_records.ts";
import { Program } from "../../runtime/passes/program.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { AddressTable } from "../../runtime/streaming/address_table.ts";
import { Atlas } from "../../runtime/streaming/atlas.ts";
import { mapChunkNumber } from "../../runtime/streaming/chunks.ts";
import { Mover } from "../../runtime/streaming/mover.ts";
import { packTiles, rowsFor, texturesFor } from "../../runtime/streaming/pack_tiles.ts";
import { Pool } from "../../runtime/streaming/pool.ts";
import { createTarget, readPixels } from "../../viewer/picture.ts";

/** A point of a patch, seen from where it is drawn at `resolution`. */
export interface Probe {
  patch: number;
  uv: number[];
  resolution: number;
}

/** A probe is two points in a row of its own. The pixels beside them give the derivatives. */
const PROBE_SOURCE = `
override rows: f32;

struct Point {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) centre: vec2f,
  @location(1) @interpolate(flat) probe: vec4f,
}

@vertex fn place(
  @builtin(vertex_index) column: u32,
  @builtin(instance_index) row: u32,
  @location(0) probe: vec4f,
) -> Point {
  let centre = vec2f(f32(column), f32(row)) + 0.5;
  return Point(vec4f(centre.x - 1.0, 1.0 - 2.0 * centre.y / rows, 0.0, 1.0), centre, probe);
}

@fragment fn answer(point: Point) -> @location(0) vec4f {
  let uv = point.probe.xy + (point.position.xy - point.centre) * exp2(SHARPENING - point.probe.z);
  let surface = sampleSurface(u32(point.probe.w), uv);
  return vec4f(select(surface[0].xyz + 128.0 / 255.0, surface[1].rgb, point.centre.x > 1.0), 1.0);
}`;

/** Every page in an atlas of two columns. The asset's chunks are numbered from 5. */
export function atlasOf(device: GPUDevice, info: MapsInfo, pages: MapPage[]) {
  const firstMapChunk = 5, table = new AddressTable(device, 1000);
  const pool = new Pool(
    new Mover(device),
    Atlas.medium(device, texturesFor(mapsOf(info.look))),
    12_000,
    () => {},
  );
  const lease = (units: number) => {
    const tenant = { address: 0, units, worth: Infinity, wantedAt: 0, grade: 0 };
    assert.ok(pool.admit(tenant));
    return tenant.address;
  };
  lease(5900);
  for (const [number, maps] of Map.groupBy(pages, mapChunkNumber)) {
    const address = lease(rowsFor(maps));
    pool.store.write(
      address,
      packTiles(maps.map((page) => ({ page, samples: decodeMapPage(page) }))),
    );
    table.set(firstMapChunk + number, address);
  }
  table.flush();
  const bindings = new SurfaceBindings(device, [{ look: info.look, firstMapChunk }]);
  const groups = [bindings.maps(pool.store, table.buffer), bindings.looks[0]];
  return {
    constants: surfaceConstants(info.look),
    groups,
    tiles: tileNames(info.topResolutions),
  };
}

/** For each probe, the normal's three bytes, and then the linear albedo times 255. */
export async function probeAtlas(
  device: GPUDevice,
  atlas: ReturnType<typeof atlasOf>,
  probes: Probe[],
): Promise<number[][]> {
  const data = Float32Array.from(
    probes.flatMap(({ patch, uv, resolution }) => [...uv, resolution, atlas.tiles[patch]]),
  );
  const buffer = device.createBuffer({
    size: data.byteLength,
    usage: GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, data);
  const empty = device.createBindGroupLayout({ entries: [] });
  const shaders = { ...SHADERS, draw: PROBE_SOURCE };
  const { module } = new Program(device, "probe", shaders, ["draw", "atlas", "tiles"]);
  const target = createTarget(device, 2, probes.length);
  const constants = { rows: probes.length, ...atlas.constants };
  const attributes: GPUVertexAttribute[] = [{ shaderLocation: 0, offset: 0, format: "float32x4" }];

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: target.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(device.createRenderPipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [empty, ...surfaceLayouts(device)] }),
    vertex: { module, constants, buffers: [{ arrayStride: 16, stepMode: "instance", attributes }] },
    primitive: { topology: "point-list" },
    fragment: { module, constants, targets: [{ format: target.format }] },
  }));
  pass.setBindGroup(0, device.createBindGroup({ layout: empty, entries: [] }));
  atlas.groups.forEach((group, i) => pass.setBindGroup(1 + i, group));
  pass.setVertexBuffer(0, buffer);
  pass.draw(2, probes.length);
  pass.end();
  device.queue.submit([encoder.finish()]);

  const pixels = await readPixels(device, target);
  return probes.map((_, row) => [0, 1, 2, 4, 5, 6].map((channel) => pixels[8 * row + channel]));
}
