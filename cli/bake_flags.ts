/** The flags that say what to bake and how, which `bake` shares with the commands that draw. */
import { basename } from "node:path";
import { type BakeSettings, LAYOUTS, QUALITIES, SIMPLIFIERS } from "../bake/options.ts";
import type { MeshSource, SourceIo } from "../bake/sources/source.ts";
import { MAX_PATCHES } from "../bundle/header.ts";
import { isBundle, isSceneFile, planScene, type ScenePlan } from "../viewer/load/plan_scene.ts";
import {
  ANY,
  choice,
  number,
  pair,
  POSITIVE,
  text,
  toggle,
  upTo,
  type Values,
  WHOLE,
} from "./flags.ts";
import { showProgress } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";

const MAX_THREADS = 1024;

/** They do for a lone model what an asset's keys do in a scene file. */
const SOURCE_FLAGS = {
  encoding: choice(["gray", "terrain-rgb"], "of a heightmap. Default: told from its pixels"),
  extent: pair("XxZ", POSITIVE, "a heightmap's extent on the ground"),
  height: number("H", ANY, "the height of white, in a heightmap or a displacement map"),
  displacement: text("PICTURE", "displace a mesh along its normals"),
  color: text("PICTURE", "colour a mesh or a heightmap"),
  seed: number("N", WHOLE, "of a generator. Default: 1"),
};

/** The flags of every command that may bake. */
export const BAKE_FLAGS = {
  quality: choice(QUALITIES, "how much time the bake may take. Default: standard"),
  patches: number("N", upTo(MAX_PATCHES), "how many patches to aim for"),
  layout: choice(LAYOUTS, "paper: few patches, and factors that are powers of two"),
  simplifier: choice(
    SIMPLIFIERS,
    "how a level's vertices are placed. Default: full, or in a draft slide",
  ),
  "no-refit": toggle("leave each level's vertices where the simplifier puts them"),
  threads: number("N", upTo(MAX_THREADS), "workers for the bake. Default: one for each core"),
  ...SOURCE_FLAGS,
};

/** The settings that the flags give. The others are undefined. */
export function settingsFrom(values: Values<typeof BAKE_FLAGS>): Partial<BakeSettings> {
  const { quality, patches, layout, simplifier } = values;
  return { quality, patches, layout, simplifier, refit: values["no-refit"] && false };
}

/** Shows how far a model's bake has come. */
export function showBake(stage: string, fraction: number, model: string): void {
  showProgress(`Baking ${basename(model)}`, stage, fraction);
}

/** The scene at `location`. If that is a lone model, the flags complete its description. */
export async function planFrom(
  location: string,
  values: Values<typeof SOURCE_FLAGS>,
  io: SourceIo,
  cache?: string,
): Promise<ScenePlan> {
  const plan = await planScene(location, io, cache);
  const [asset] = plan.assets.values();
  const { kind, takes } = isSceneFile(location)
    ? { kind: "a scene file, whose assets have keys for that", takes: [] as string[] }
    : describe(asset.source, values.displacement !== undefined);
  for (const [flag, value] of Object.entries(values).filter(([flag]) => flag in SOURCE_FLAGS)) {
    if (!takes.includes(flag)) throw new UsageError(`--${flag} has no effect on ${kind}`);
    asset.source = { ...asset.source, [flag === "extent" ? "size" : flag]: value };
  }
  return plan;
}

function describe(source: MeshSource, isDisplaced: boolean): { kind: string; takes: string[] } {
  if ("generator" in source) return { kind: "a generator", takes: ["seed"] };
  if ("heightmap" in source) {
    return { kind: "a heightmap", takes: ["encoding", "extent", "height", "color"] };
  }
  if (isBundle(source)) return { kind: "a bundle", takes: [] };
  return isDisplaced
    ? { kind: "a mesh", takes: ["displacement", "height", "color"] }
    : { kind: "a mesh without --displacement", takes: ["color"] };
}
