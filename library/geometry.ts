import { bakeOpened } from "../bake/bake.ts";
import type { BakeOptions } from "../bake/options.ts";
import { assembleMesh } from "../bake/sources/assemble.ts";
import { defaultMaterial } from "../bake/sources/material.ts";
import type { PolygonMesh } from "../bake/sources/polygon_mesh.ts";
import type { SourceIo } from "../bake/sources/source.ts";
import { InputError } from "../bundle/input_error.ts";

/** Triangles in memory, in plain or typed arrays. They are copied and never changed. */
export interface Geometry {
  /** x, y and z for each vertex. Y is up. */
  positions: ArrayLike<number>;
  /** Three vertices for each triangle, counter-clockwise from the front. */
  indices: ArrayLike<number>;
  /** x, y and z for each vertex. Default: smooth, with creases where faces meet sharply. */
  normals?: ArrayLike<number>;
  /** Linear red, green and blue for each vertex, from 0 to 1. Default: a light grey. */
  colors?: ArrayLike<number>;
}

const NAME = "the geometry";

/** Checks a caller's triangles and bakes them, by the same road as a file's. */
export async function bakeGeometry(
  geometry: Geometry,
  options: BakeOptions,
  io: SourceIo,
): Promise<Uint8Array> {
  options.onProgress?.("reading", 0);
  const bytes = await bakeOpened(() => assembleMesh(polygonsOf(geometry), NAME, io), NAME, options);
  options.onProgress?.("done", 1);
  return bytes;
}

function polygonsOf(geometry: Geometry): PolygonMesh {
  const positions = triples(geometry, "positions", "a finite number", Number.isFinite);
  const vertices = positions.length / 3;
  const isVertex = (x: number) => Number.isInteger(x) && x >= 0 && x < vertices;
  const indices = triples(geometry, "indices", `a vertex from 0 to ${vertices - 1}`, isVertex);
  const attribute = (key: "normals" | "colors", expected: string, test: (x: number) => boolean) => {
    if (geometry[key] === undefined) return undefined;
    const values = triples(geometry, key, expected, test);
    if (values.length === positions.length) return { values: new Float32Array(values) };
    throw refusal(`${key} has ${values.length} numbers, but positions has ${positions.length}`);
  };
  return {
    positions: new Float64Array(positions),
    corners: new Int32Array(indices),
    normals: attribute("normals", "a finite number", Number.isFinite),
    colors: attribute("colors", "from 0 to 1", (x) => x >= 0 && x <= 1),
    loadMaterials: () => [defaultMaterial(geometry.colors !== undefined)],
  };
}

function triples(
  geometry: Geometry,
  key: keyof Geometry,
  expected: string,
  test: (value: number) => boolean,
): ArrayLike<number> {
  const values = geometry[key];
  if (typeof values?.length !== "number") throw refusal(`${key} must be an array of numbers`);
  for (let i = 0; i < values.length; i++) {
    if (test(values[i])) continue;
    throw refusal(`${key}[${i}] must be ${expected}, not ${Deno.inspect(values[i])}`);
  }
  if (values.length > 0 && values.length % 3 === 0) return values;
  throw refusal(`${key} must hold one or more groups of 3 numbers, but has ${values.length}`);
}

function refusal(cause: string): InputError {
  return new InputError(`Cannot bake ${NAME}: ${cause}`);
}
