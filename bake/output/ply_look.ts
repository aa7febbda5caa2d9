// PLY has no materials. A surface's colour is in its pictures or, without any, in its vertices.

import { linearToSrgb, srgbToLinear } from "../../bundle/srgb.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Image } from "../mesh.ts";
import { clampToUnit, defaultMaterial } from "../sources/material.ts";
import { type Feature, noteLosses } from "./losses.ts";
import type { Output } from "./output.ts";
import type { Part } from "./parts.ts";
import { type Change, PictureFolder } from "./pictures.ts";
import { uvsFor } from "./uv_transform.ts";

const NOT_HELD: Feature[] = [
  "material names",
  "normal maps",
  "occlusion maps",
  "roughness",
  "metalness",
  "emission",
  "transparency",
  "transmission",
  "unlit materials",
  "one-sided materials",
  "colours above 1",
  "pixelated maps",
  "wrap modes",
];

const WHITE: Image = { width: 1, height: 1, data: new Uint8Array(4).fill(255) };

/** The parts with their materials' colours worked in and, if any has a picture, one for each. */
export async function flattenLook(
  parts: Part[],
  output: Output,
): Promise<{ parts: Part[]; pictures: string[] }> {
  for (const { material, tangents, secondUvs } of parts) {
    if (tangents) output.lose("tangents");
    if (secondUvs) output.lose("second uvs");
    noteLosses(material, NOT_HELD, output);
  }
  if (!parts.some(({ material }) => material.colorMap)) {
    const plain = String(defaultMaterial(false).color);
    const isPlain = parts.every(({ colors, material }) => !colors && `${material.color}` === plain);
    return { parts: isPlain ? parts : parts.map(withTintedVertices), pictures: [] };
  }

  const folder = new PictureFolder(output), pictures: string[] = [];
  for (const { material: { color, colorMap } } of parts) {
    pictures.push(await folder.add("color", colorMap?.image ?? WHITE, tintBy(color)));
  }
  const laid = (part: Part): Part => ({ ...part, uvs: uvsFor(part, part.material.colorMap ?? {}) });
  return { parts: parts.map(laid), pictures };
}

function withTintedVertices(part: Part): Part {
  const { positions, colors, material: { color } } = part;
  return {
    ...part,
    colors: positions.map((_, i) => clampToUnit((colors?.[i] ?? 1) * color[i % 3])),
  };
}

function tintBy(color: Vec3): Change | undefined {
  if (color.every((value) => value === 1)) return;
  const curve = (value: number, channel: number): number =>
    channel < 3 ? 255 * linearToSrgb(color[channel] * srgbToLinear(value / 255)) : value;
  return { key: String(color), from: [0, 1, 2, 3], curve };
}
