import { withDefaults } from "../maps/look.ts";
import { type Image, type Material, type Texture, TEXTURE_SLOTS } from "../mesh.ts";
import { alphaMapOf, greatestAlpha } from "../sources/cutout.ts";
import { withoutMaps } from "../sources/material.ts";
import { MOST_SHININESS } from "../sources/obj/materials.ts";
import { decimal } from "./decimal.ts";
import { type Feature, noteLosses } from "./losses.ts";
import type { Output } from "./output.ts";
import type { Part } from "./parts.ts";
import { type Change, PictureFolder } from "./pictures.ts";
import { tangentSigns } from "./tangents.ts";

const NOT_HELD: Feature[] = [
  "occlusion maps",
  "unlit materials",
  "one-sided materials",
  "transmission",
  "pixelated maps",
  "mirrored or mixed wrap modes",
];

const MOST_NAME_LENGTH = 200;
const GREEN = 1, BLUE = 2, ALPHA = 3;
const CLEAR: Image = { width: 1, height: 1, data: new Uint8Array(4) };

/** A library of the parts' materials, and what each is called in it. Their pictures go to `output`. */
export async function writeMtl(
  parts: Part[],
  output: Output,
): Promise<{ text: string; names: string[] }> {
  const names = namesOf(parts), pictures = new PictureFolder(output), blocks: string[] = [];
  for (const [i, part] of parts.entries()) {
    noteLosses(part.material, NOT_HELD, output);
    const material = withLayableMaps(part.material, output);
    const lines = [`newmtl ${names[i]}`, ...factorsOf(material)];
    blocks.push([...lines, ...await mapsOf({ ...part, material }, pictures), ""].join("\n"));
  }
  return { text: blocks.join("\n"), names };
}

/** Names that differ, and hold nothing that would end their line, continue it or start a comment. */
function namesOf(parts: Part[]): string[] {
  const taken = new Set<string>(), copies = new Map<string, number>();
  return parts.map(({ material: { name = "" } }) => {
    const plain = name.slice(0, MOST_NAME_LENGTH).toWellFormed().normalize()
      .replace(/[\s\p{Cc}]+/gu, " ").replace(/[#\\"]/g, "_").trim() || "material";
    let unique = plain, copy = copies.get(plain) ?? 1;
    while (taken.has(unique)) unique = `${plain}_${++copy}`;
    copies.set(plain, copy);
    taken.add(unique);
    return unique;
  });
}

/** MTL can only scale and shift the one set of uvs. */
function withLayableMaps(material: Material, { lose }: Output): Material {
  const lost = TEXTURE_SLOTS.filter((slot) => {
    const { usesSecondUvs, transform: m } = material[slot] ?? {};
    const isTurned = m && Math.hypot(m[1], m[3]) > 1e-7 * Math.hypot(m[0], m[4]);
    if (usesSecondUvs) lose("maps on second uvs");
    else if (isTurned) lose("rotated maps");
    return usesSecondUvs || isTurned;
  });
  return withoutMaps(material, lost);
}

function factorsOf(material: Material): string[] {
  const { color, emission, roughness, metalness, opacity, cutoff } = withDefaults(material);
  const line = (key: string, ...values: number[]): string =>
    [key, ...values.map(decimal)].join(" ");
  return [
    line("Kd", ...color),
    // For readers that know only Phong's model: about the highlight of this roughness.
    line("Ks", 0.5, 0.5, 0.5),
    line("Ns", MOST_SHININESS * (1 - roughness) ** 2),
    line("Ke", ...emission),
    line("Pr", roughness),
    line("Pm", metalness),
    line("d", cutoff > 1 ? 0 : opacity ?? 1),
    line("illum", 2),
  ];
}

async function mapsOf(part: Part, pictures: PictureFolder): Promise<string[]> {
  const material = withDefaults(part.material);
  const { color, emission, roughness, metalness, normalScale, cutoff, opacity } = material;
  const lines: string[] = [];
  const add = async (keys: string[], role: string, map?: Texture, change?: Change) => {
    if (!map) return;
    const name = await pictures.add(role, map.image, change);
    for (const key of keys) lines.push([key, ...optionsOf(map), name].join(" "));
  };
  // Readers take a factor of 0 beside a map for 1, so such a map is left out.
  if (color.some(Boolean)) await add(["map_Kd"], "color", material.colorMap);
  if (emission.some(Boolean)) await add(["map_Ke"], "emission", material.emissionMap);
  if (roughness) await add(["map_Pr"], "roughness", material.roughnessMap, grayFrom(GREEN));
  if (metalness) await add(["map_Pm"], "metalness", material.metalnessMap, grayFrom(BLUE));
  // Some readers know only the one keyword, and some only the other.
  const strength = normalScale === 1 ? "" : ` -bm ${decimal(normalScale)}`;
  const keys = [`norm${strength}`, `map_Bump${strength}`];
  await add(keys, "normal", material.normalMap, forPlainTangents(part));

  if (cutoff > 1) {
    // Many readers ignore "d 0".
    await add(["map_d"], "opacity", { image: CLEAR, wrapU: "repeat", wrapV: "repeat" });
  } else if (opacity !== undefined) {
    await add(["map_d"], "opacity", alphaMapOf(material), maskFrom(0, 1));
  } else if (cutoff > 0 && material.cutoutMap) {
    // MTL has no cutoff, so the mask is stretched until that lies half way up it.
    const middle = 255 * cutoff, headroom = greatestAlpha(material.cutoutMap.image) - middle;
    const slope = 127.5 / Math.max(Math.min(middle, headroom), 0.5);
    await add(["map_d"], "opacity", material.cutoutMap, maskFrom(127.5 - slope * middle, slope));
  }
  return lines;
}

/** OBJ has no tangents, so a normal map must suit those that a reader takes from the uvs. */
function forPlainTangents(part: Part): Change | undefined {
  const signs = tangentSigns(part);
  if (!signs.includes(-1)) return;
  const curve = (value: number, channel: number): number =>
    signs[channel] < 0 ? 255 - value : value;
  return { key: `signs ${signs}`, from: [0, 1, 2, 3], curve };
}

/** Readers differ in which channel of these maps they use. */
function grayFrom(channel: number): Change {
  const curve = (value: number, to: number): number => to === ALPHA ? 255 : value;
  return { key: `gray ${channel}`, from: Array(4).fill(channel), curve };
}

function maskFrom(offset: number, slope: number): Change {
  const curve = (alpha: number): number => offset + slope * alpha;
  return { key: `mask ${offset} ${slope}`, from: Array(4).fill(ALPHA), curve };
}

function optionsOf({ wrapU, wrapV, transform: m }: Texture): string[] {
  const options = wrapU === "clamp-to-edge" && wrapV === wrapU ? ["-clamp on"] : [];
  if (!m) return options;
  // The file's v is 1 less ours, both before the transform and after it.
  const [scale, offset] = [[m[0], m[4], 1], [m[2], 1 - m[4] - m[5], 0]];
  return [...options, "-s", ...scale.map(decimal), "-o", ...offset.map(decimal)];
}
