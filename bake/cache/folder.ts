import { homedir } from "node:os";
import { join } from "node:path";

/** `$TESSERA_CACHE`, or else a folder among the system's caches for this user. */
export function cacheFolder(): string {
  return Deno.env.get("TESSERA_CACHE") || join(userCaches(), "tessera");
}

function userCaches(): string {
  switch (Deno.build.os) {
    case "windows":
      return Deno.env.get("LOCALAPPDATA") || join(homedir(), "AppData", "Local");
    case "darwin":
      return join(homedir(), "Library", "Caches");
    default:
      return Deno.env.get("XDG_CACHE_HOME") || join(homedir(), ".cache");
  }
}
