/** A finished bake with all that it was made from, so that an edit need not start afresh. */
import { type StoredPage, writeBundle } from "../bundle/container.ts";
import type { Header } from "../bundle/header.ts";
import type { Vec3 } from "../bundle/vector.ts";
import type { Leveled } from "./make_levels.ts";
import type { MapPlan } from "./maps/bake_maps.ts";
import type { Shape } from "./mesh.ts";
import type { BakeSettings } from "./options.ts";
import type { Patching } from "./patching/patch_mesh.ts";

/** What a bundle's file holds. */
export interface Contents {
  header: Omit<Header, "pages">;
  pages: StoredPage[];
}

/** Plain data, mostly in shared memory. Nothing changes it. */
export interface Workpiece extends Leveled, Contents {
  surface: Patching;
  settings: BakeSettings;
  origin: Vec3;
  /** The source's triangles, on the vertices that the surface's anchors name. */
  welded: Shape;
  maps: MapPlan;
  /** For each patch, a digest of all that its maps show but its shape. */
  looks: Uint32Array;
  /** For each patch, whether it has moved since the mesh was patched. Only a revision has this. */
  hasMoved?: Uint8Array;
}

/** The bytes of a bundle. */
export function bytesOf({ header, pages }: Contents): Uint8Array {
  return writeBundle(header, pages);
}
