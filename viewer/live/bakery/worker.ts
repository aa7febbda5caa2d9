/** The script of a bakery's workers. */
import { getPriority, setPriority } from "node:os";
import { InputError } from "../../../bundle/input_error.ts";
import type { Baker } from "./baker.ts";
import type { Command, Message, Request, Setup } from "./messages.ts";

const MOST_NICENESS = 19;

const host = self as unknown as MessagePort;
const running = new Map<number, AbortController>();

async function answer(baker: Promise<Baker>, id: number, request: Request): Promise<void> {
  const post = (message: Message): void => host.postMessage(message);
  const { signal } = running.set(id, new AbortController()).get(id)!;
  try {
    post({ id, loaf: await (await baker).bake(request, signal, (news) => post({ id, news })) });
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    post({ id, error, badInput: error instanceof InputError });
  } finally {
    running.delete(id);
  }
}

/** On Linux that is this thread's and its children's. Elsewhere it would be the frames' too. */
function giveWay(niceness: number): void {
  try {
    if (Deno.build.os === "linux") setPriority(Math.min(getPriority() + niceness, MOST_NICENESS));
  } catch {
    // A sandbox may forbid it, and frames are then only slower during a bake.
  }
}

host.onmessage = ({ data: setup }: MessageEvent<Setup>) => {
  giveWay(setup.niceness);
  // An import that awaits would let the first messages go unheard.
  const baker = import("./baker.ts").then(({ Baker }) => new Baker(setup));
  host.onmessage = ({ data }: MessageEvent<Command>) => {
    if ("cancel" in data) running.get(data.id)?.abort();
    else answer(baker, data.id, data.request);
  };
};
