/** `view`, for as long as it runs: a live scene, and the hosts that show it. */
import { cacheFolder } from "../bake/cache/folder.ts";
import type { SourceIo } from "../bake/sources/source.ts";
import { requestDevice } from "../runtime/device.ts";
import { CONTROLS_HELP } from "../viewer/controls.ts";
import { GpuGuard } from "../viewer/gpu_guard.ts";
import { allOf, type Host } from "../viewer/live/host.ts";
import { type LiveEvent, LiveScene } from "../viewer/live/live_scene.ts";
import { LocalHost } from "../viewer/live/local_host.ts";
import { shaderCheck } from "../viewer/live/shader_check.ts";
import { checkoutShaders } from "../viewer/live/shader_files.ts";
import { checkIsFile } from "../viewer/load/byte_sources.ts";
import { filesOf, ordersOf } from "../viewer/load/orders.ts";
import { publicName } from "../viewer/web/names.ts";
import { planFrom, settingsFrom } from "./bake_flags.ts";
import { DEFAULT_SIZE, type DRAW_FLAGS, drawOptionsFrom } from "./draw_flags.ts";
import { failureOf } from "./failure.ts";
import type { Files } from "./files.ts";
import type { Values } from "./flags.ts";
import { TERMINAL, titleOf } from "./live_status.ts";
import { warnOfShortfall } from "./shortfall.ts";
import { say, warn } from "./terminal.ts";

/** Where the scene is shown. At least one is set. */
export interface Outlets {
  hasWindow: boolean;
  /** A picture to rewrite. */
  out?: string;
  server?: { port?: number };
}

/** An event, with what the outlets add to it. */
export type ViewEvent = LiveEvent & { triangles?: number; out?: string; url?: string };

/** Resolves when the window is closed or the process is interrupted. */
export async function viewLive(
  location: string,
  values: Values<typeof DRAW_FLAGS>,
  { hasWindow, out, server }: Outlets,
  files: Files,
  emit: (event: ViewEvent) => void,
): Promise<void> {
  const replan = (io: SourceIo) => planFrom(location, values, io, cacheFolder());
  const readAt = Date.now(), plan = await replan(files), settings = settingsFrom(values);
  // Whatever can fail quickly comes before the bakes.
  const named = filesOf([...ordersOf(plan, settings).values()]);
  for (const path of named) await checkIsFile(path);
  await files.checkApart(named);

  await using resources = new AsyncDisposableStack();
  const title = publicName(location), hosts: Host[] = [TERMINAL];
  const look = { given: drawOptionsFrom(values), budgetMiB: values.budget };
  const device = hasWindow || out ? (await requestDevice()).device : undefined;
  const guard = device && new GpuGuard(device), [width, height] = values.size ?? DEFAULT_SIZE;
  const local = device && resources.use(
    new LocalHost(device, {
      ...look,
      size: { width, height },
      onFailure: (error, bundle) => live.onFailure(error, bundle),
      picture: out ? { path: out, check: () => files.checkApart() } : undefined,
      window: hasWindow
        ? {
          title: `${title} - Tessera`,
          describe: ({ renderer }, now) => titleOf(renderer.stats, now),
        }
        : undefined,
    }),
  );
  hosts.push(local ?? shaderCheck());
  let url: string | undefined;
  if (server) {
    const { serve } = await import("../viewer/web/serve.ts");
    const served = resources.use(await serve({ ...look, ...server, title }));
    hosts.push(served);
    say(`Serving ${title} at ${url = served.url}`);
  }

  const interrupted = interruption();
  const live = resources.use(
    new LiveScene(allOf(hosts), {
      location,
      replan,
      settings,
      threads: values.threads,
      device,
      shaders: checkoutShaders(),
      onRead: files.reliesOn,
      warn,
      describe: (error) => failureOf(error).message,
      onEvent(event) {
        const stats = local?.screen.renderer?.stats;
        if (event.event === "ready" && out && stats) warnOfShortfall(stats, values.budget);
        say(sentenceFor(event, { hasWindow, out }));
        emit(event.event === "error" ? event : { ...event, triangles: stats?.triangles, out, url });
      },
    }),
  );
  const ended = Promise.race([interrupted, ...local ? [local.closed] : []]);
  const run = (): Promise<void> =>
    Promise.race([ended, live.start(plan, readAt).then(() => ended)]);
  await (guard ? guard.run(run) : run());
}

function sentenceFor(event: LiveEvent, { hasWindow, out }: Outlets): string {
  if (event.event === "error") return event.message;
  const { file, ms, draft } = event, note = draft ? ", as a draft" : "";
  if (event.event === "reload") return `Reloaded ${file} in ${Math.round(ms)} ms${note}.`;
  if (hasWindow) return CONTROLS_HELP;
  return `${out ? `Wrote ${out}` : "Ready"}${note}. Watching for changes until interrupted.`;
}

function interruption(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, resolve);
  });
}
