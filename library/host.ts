/** How the library meets its caller's paths and logs. */
import { fileURLToPath } from "node:url";
import { diskIo, type SourceIo } from "../bake/sources/source.ts";

/** Where warnings go. */
export interface WarningOptions {
  /** Told of faults that a model survives, such as a missing texture. Default: standard error. */
  onWarning?: (message: string) => void;
}

/** Reads from the disk, and warns as the caller asks. */
export function ioFor({ onWarning = diskIo.warn }: WarningOptions): SourceIo {
  return { read: diskIo.read, warn: onWarning };
}

/** A `file:` URL as a path, and anything else as it is. */
export function locationOf(given: string | URL): string {
  const text = String(given);
  return text.startsWith("file://") ? fileURLToPath(text) : text;
}
