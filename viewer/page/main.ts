/** The page: shows an exported scene, or follows a server's. */
import { InputError, messageOf } from "../../bundle/input_error.ts";
import { requestDevice } from "../../runtime/device.ts";
import { Screen } from "../screen.ts";
import { fetchManifest, type Manifest } from "../web/manifest.ts";
import { BundleShelf } from "./bundle_shelf.ts";
import { byId, setText } from "./dom.ts";
import { subscribe } from "./feed.ts";
import { Follower } from "./follower.ts";
import { runFrames } from "./frames.ts";
import { showBakes, showEnd, showErrors, showFirstError, showOffline } from "./notices.ts";
import { Surface } from "./surface.ts";

const OBSTACLES = {
  file: "This page needs a web server, as a browser lets no file read another.\n" +
    "Run “python3 -m http.server” in its folder, and open the address that it prints.",
  insecure: "This page needs WebGPU, which browsers offer only over https or from localhost.",
  noWebGpu: "This page needs WebGPU, which this browser does not have.\n" +
    "Try a recent Chrome, Edge, Firefox or Safari.",
  noAdapter: "This browser has WebGPU, but found no graphics adapter for it.\n" +
    "Check that hardware acceleration and WebGPU are on in its settings.",
  lost: "The GPU was lost, so nothing more can be drawn.\nReload the page to start again.",
};

async function main(): Promise<void> {
  if (location.protocol === "file:") return showEnd(OBSTACLES.file);
  if (!navigator.gpu) return showEnd(isSecureContext ? OBSTACLES.noWebGpu : OBSTACLES.insecure);
  const [manifest, device] = await Promise.all([fetchManifest(), openDevice()]);
  document.title = `${manifest.title} - Tessera`;
  setText("title", manifest.title);

  const surface = new Surface(byId("canvas"), device), shelf = new BundleShelf();
  using screen = new Screen(device, {
    size: surface.size,
    format: surface.format,
    given: manifest.given,
    budgetMiB: manifest.budgetMiB,
    onFailure: (error, bundle) => shelf.noteFailure(error, bundle),
  });
  const follower = new Follower(screen, shelf);
  if (manifest.live) followServer(manifest, follower);
  else follower.wantScene(manifest.scene);

  const lost = new AbortController();
  device.lost.then(() => lost.abort(showEnd(OBSTACLES.lost)));
  await runFrames(surface, screen, follower, lost.signal);
}

async function openDevice(): Promise<GPUDevice> {
  const { device } = await requestDevice().catch((error) => {
    // Its own advice is about drivers, for someone at a terminal.
    throw error instanceof InputError ? new InputError(OBSTACLES.noAdapter) : error;
  });
  device.addEventListener("uncapturederror", (event) => {
    const { message } = (event as GPUUncapturedErrorEvent).error;
    showFirstError("gpu", `Cannot draw: ${messageOf(message)}`);
  });
  return device;
}

function followServer({ live }: Manifest, follower: Follower): void {
  subscribe({
    manifest(manifest) {
      // Another server has the port now, with other code or other flags.
      if (manifest.live !== live) return location.reload();
      showErrors("gpu", []);
      follower.wantScene(manifest.scene);
    },
    shaders(shaders) {
      showErrors("gpu", []);
      follower.wantShaders(shaders);
    },
    status({ errors, bakes }) {
      showErrors("server", errors);
      showBakes(bakes);
    },
  }, showOffline);
}

main().catch((error) =>
  showEnd(error instanceof InputError ? error.message : `Tessera failed: ${messageOf(error)}`)
);
