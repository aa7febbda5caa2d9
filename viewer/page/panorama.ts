import { cannotRead } from "../../bundle/input_error.ts";
import type { Panorama } from "../../runtime/light/rig.ts";
import { type ListedScene, panoramaUrl } from "../web/manifest.ts";

let last: Panorama | undefined;

/** A scene's panorama, if it has one. It is fetched once for all the scenes that share it. */
export async function fetchPanorama({ rig }: ListedScene): Promise<Panorama | undefined> {
  const listed = rig?.environment.panorama;
  if (!listed) return;
  if (listed.id === last?.id) return last;
  const url = panoramaUrl(listed), fail = (cause: string) => Promise.reject(cannotRead(url, cause));
  const buffer = await fetch(url).then(
    (response) =>
      response.ok ? response.arrayBuffer() : fail(`the server answers ${response.status}`),
    () => fail("the connection failed"),
  );
  const isWhole = buffer.byteLength === 4 * listed.width * listed.height;
  return isWhole ? last = { ...listed, bytes: new Uint8Array(buffer) } : fail("it is cut off");
}
