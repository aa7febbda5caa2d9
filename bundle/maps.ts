/**
 * The maps that say what a surface looks like. A point of a surface is four texels of four lanes,
 * in the baker's kernel and on the GPU alike, and each map fills some lanes of one of them.
 */
import type { Vec3 } from "./vector.ts";

/** How many texels a point has. The odd ones are sRGB in their first three lanes. */
export const TEXELS = 4;

/** Each map's bytes for a sample, what they mean, and its first lane. */
export const MAPS = {
  /** In the model's space. */
  normal: { channels: 3, coding: "normal", texel: 0, lane: 0 },
  color: { channels: 3, coding: "srgb", texel: 1, lane: 0 },
  /** The share of the sky's light that arrives. */
  occlusion: { channels: 1, coding: "linear", texel: 0, lane: 3 },
  /** The surface is cut away where this is below a half. */
  coverage: { channels: 1, coding: "linear", texel: 1, lane: 3 },
  roughness: { channels: 1, coding: "linear", texel: 2, lane: 0 },
  metalness: { channels: 1, coding: "linear", texel: 2, lane: 1 },
  /** The back of a two-sided model is hidden where this is below a half. */
  backs: { channels: 1, coding: "linear", texel: 2, lane: 2 },
  /** How far the colour shows as it is, whatever the light. */
  unlit: { channels: 1, coding: "linear", texel: 2, lane: 3 },
  /** As a share of `emissionScale`. */
  emission: { channels: 3, coding: "srgb", texel: 3, lane: 0 },
} as const;

/** One of the maps. */
export type MapName = keyof typeof MAPS;

/** All of them, in the order of their pages. */
export const MAP_NAMES = Object.keys(MAPS) as MapName[];

/** For each map but the normals, its linear value over the whole surface, or null if it varies. */
export type Look =
  & Record<"color" | "emission", Vec3 | null>
  & Record<Exclude<MapName, "normal" | "color" | "emission">, number | null>
  & { emissionScale: number };

/** What a header's silence means: a whole, matt surface that is not metal and does not glow. */
export const PLAIN_LOOK = {
  occlusion: 1,
  coverage: 1,
  roughness: 0.7,
  metalness: 0,
  backs: 1,
  unlit: 0,
  emission: [0, 0, 0] as Vec3,
  emissionScale: 1,
};

/** The maps that are stored for a surface. */
export function mapsOf(look: Look): MapName[] {
  return MAP_NAMES.filter((map) => map === "normal" || look[map] === null);
}

/** The texels that some maps have a part in, in order. */
export function texelsOf(maps: MapName[]): number[] {
  return [...new Set(maps.map((map) => MAPS[map].texel))].sort();
}

/** Whether a surface is all of one rough material, so that its shade follows its shape. */
export function isMatte(look: Look): boolean {
  const isEven = mapsOf(look).every((map) => map === "normal" || map === "occlusion");
  return isEven && look.roughness! >= 0.5 && look.coverage === 1 && look.backs === 1;
}
