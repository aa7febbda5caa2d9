/** The files that a source names, as opposed to the companions that a model names. */
import type { MeshSource } from "./sources/source.ts";

const PATH_KEYS = ["source", "heightmap", "displacement", "color"];

/** The paths in `source`: the mesh or heightmap first, then any pictures. */
export function namedFiles(source: MeshSource): string[] {
  const fields = new Map(Object.entries(source));
  return PATH_KEYS.flatMap((key) => fields.get(key) ?? []);
}

/** A copy of `source` with each of its paths changed. */
export function mapPaths(source: MeshSource, change: (path: string) => string): MeshSource {
  const fields = Object.entries(source).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    fields.map(([key, value]) => [key, PATH_KEYS.includes(key) ? change(value) : value]),
  ) as MeshSource;
}

/** What to call a source in messages. */
export function nameOf(source: MeshSource): string {
  return "generator" in source ? source.generator : namedFiles(source)[0];
}
