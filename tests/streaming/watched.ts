// Assets whose reads are logged, and a row of them to look at.

import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { isPinned, type Page } from "../../bundle/header.ts";
import type { Camera } from "../../runtime/camera.ts";
import { dissect } from "../bundle/dissect.ts";
import { type Asset, assetOf, placed } from "../runtime/stage.ts";
import { meshOf, rock } from "../shapes.ts";

const MESH = meshOf(rock(24));
/** Closed, with a colour map, and several levels and pages of maps. */
export const ROCK = await assetOf(
  { ...MESH, colors: MESH.positions.map((x) => 0.5 + 0.4 * Math.sin(40 * x)) },
  { patches: 40, quality: "standard", simplifier: "uniform" },
);
const SPACING = 40;

/** A page that was read, and from which asset. */
export interface Read {
  name: string;
  page: Page;
}

/** A bundle of its own over the same bytes. Reads after its opening go into `log`. */
export async function watched(asset: Asset, log: Read[] = [], name = "rock"): Promise<Asset> {
  const source = memorySource(`${name}.tess`, asset.bytes), { read } = source;
  const bundle = await Bundle.open(source);
  const pageAt = new Map(dissect(asset.bytes).pages.map(({ page, offset }) => [offset, page]));
  source.read = (offset, length) => {
    if (offset > 0) log.push({ name, page: pageAt.get(offset)! });
    return read(offset, length);
  };
  return { ...asset, bundle };
}

/** Separate assets named "0", "1" and so on, so far apart that a camera sees one at a time. */
export async function rowOfRocks(count: number, log: Read[] = []) {
  const names = Array.from({ length: count }, (_, i) => `${i}`);
  const assets: Record<string, Asset> = {};
  for (const name of names) assets[name] = await watched(ROCK, log, name);
  return { assets, instances: names.map((name, i) => placed(name, [SPACING * i, 0, 0])) };
}

/** Looks at one rock of the row. */
export function facing(index: number, distance = 3): Camera {
  return { position: [SPACING * index, 0, distance], target: [SPACING * index, 0, 0], fov: 50 };
}

/** A page's level or resolution. What is always resident has 0. */
export function gradeOf(page: Page): number {
  if (page.kind === "tier") return isPinned(page) ? 0 : 1;
  return page.kind === "base" ? 0 : page.kind === "map" ? page.resolution : page.level;
}
