import type { Vec3 } from "../../../bundle/vector.ts";
import type { Companion } from "../companion.ts";
import type { SourceIo } from "../source.ts";
import { decodeText, TextScanner } from "../text.ts";

/** A picture that a material names, and those of its options that we use. */
export interface MapStatement {
  file: string;
  /** -s and -o, for uvs that start at the bottom left. */
  scale: [number, number];
  offset: [number, number];
  /** -bm */
  strength?: number;
  isClamped: boolean;
}

const COLORS = ["kd", "ks", "ke"] as const;
const NUMBERS = ["ns", "pr", "pm", "d", "illum"] as const;

/** What a map is for. */
export type MapRole =
  | "color"
  | "emission"
  | "normal"
  | "bump"
  | "roughness"
  | "metalness"
  | "opacity";

/** What one `newmtl` says, by keyword in lower case. */
export interface Definition {
  library: string;
  colors: Partial<Record<typeof COLORS[number], Vec3>>;
  numbers: Partial<Record<typeof NUMBERS[number], number>>;
  maps: Partial<Record<MapRole, MapStatement>>;
}

const MAPS = new Map<string, MapRole>([
  ["map_kd", "color"],
  ["map_ke", "emission"],
  ["norm", "normal"],
  ["map_kn", "normal"],
  ["bump", "bump"],
  ["map_bump", "bump"],
  ["map_pr", "roughness"],
  ["map_pm", "metalness"],
  ["map_d", "opacity"],
]);

/** Blender puts these to uses of its own. From others they are a gloss map and a reflected sky. */
const BLENDER_MAPS = new Map<string, MapRole>([
  ...MAPS,
  ["map_ns", "roughness"],
  ["map_refl", "metalness"],
  ["refl", "metalness"],
]);

/** One option before a map's file name: its name, then its numbers or its word. */
const MAP_OPTION =
  /^-(?:(mm|[ost])((?:\s+[-+.\d][-+.\de]*(?=\s)){1,3})|(blend[uv]|bm|boost|cc|clamp|colorspace|imfchan|texres|type)(\s+\S+))\s+/i;

/** The materials of an MTL file, by name. A value that is no number is a warning. */
export function parseMtl({ path, bytes }: Companion, io: SourceIo): Map<string, Definition> {
  const isBlenders = /^\s*#\s*Blender/i.test(decodeText(bytes.subarray(0, 64)));
  const roles = isBlenders ? BLENDER_MAPS : MAPS;
  const blank = (): Definition => ({ library: path, colors: {}, numbers: {}, maps: {} });
  const definitions = new Map<string, Definition>();
  let current = blank();
  for (const text = new TextScanner(bytes, path); text.seekWord(); text.skipLine()) {
    const written = text.word(), keyword = written.toLowerCase();
    const skip = (expected: string): void =>
      io.warn(`${path}: the ${written} on line ${text.line} is not ${expected}, and is not used.`);
    if (keyword === "newmtl") {
      definitions.set(materialKey(text.name()), current = blank());
    } else if (roles.has(keyword)) {
      const map = parseMap(text.name());
      if (map.file) current.maps[roles.get(keyword)!] = map;
    } else if (isOneOf(COLORS, keyword)) {
      const red = text.number();
      const color = text.hasWord() ? [red, text.number(), text.number()] : [red, red, red];
      if (color.every(isUsable)) current.colors[keyword] = color.map((x) => Math.max(x, 0)) as Vec3;
      else skip("three numbers");
    } else if (isOneOf(NUMBERS, keyword)) {
      const value = text.number();
      if (isUsable(value)) current.numbers[keyword] = value;
      else skip("a number");
    }
  }
  return definitions;
}

/** An OBJ file and its library do not always agree on a name's spaces, quotes or accents. */
export function materialKey(name: string): string {
  return name.replace(/^"(.*)"$/, "$1").replace(/\s+/g, " ").normalize();
}

function parseMap(statement: string): MapStatement {
  const options = new Map<string, string[]>();
  let file = statement;
  for (let match; (match = file.match(MAP_OPTION)); file = file.slice(match[0].length)) {
    const words = (match[2] ?? match[4]).trim().toLowerCase().split(/\s+/);
    options.set((match[1] ?? match[3]).toLowerCase(), words);
  }
  // 3ds Max and others put this one last.
  const [, name, strength = options.get("bm")?.[0]] = file.match(/^(.*?)(?:\s-bm\s+(\S+))?$/is)!;
  const numberOf = (word?: string): number | undefined =>
    isUsable(Number(word)) ? Number(word) : undefined;
  const pair = (option: string, blank: number): [number, number] => {
    const [u, v] = options.get(option) ?? [];
    return [numberOf(u) ?? blank, numberOf(v) ?? blank];
  };
  return {
    file: name.trim(),
    scale: pair("s", 1),
    offset: pair("o", 0),
    strength: numberOf(strength),
    isClamped: options.get("clamp")?.[0] === "on",
  };
}

function isUsable(value: number): boolean {
  return Number.isFinite(Math.fround(value));
}

function isOneOf<Word extends string>(words: readonly Word[], word: string): word is Word {
  return words.includes(word as Word);
}
