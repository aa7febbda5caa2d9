/** What a command takes, from the start of its process to its end. */
export interface Cost {
  seconds: number;
  peakBytes: number;
}

/** Runs the command line in a process of its own. */
export async function costOf(...line: string[]): Promise<Cost> {
  const args = ["run", "-A", import.meta.resolve("./peak_memory.ts"), ...line];
  const start = performance.now();
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  const seconds = (performance.now() - start) / 1000;
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return { seconds, peakBytes: Number(new TextDecoder().decode(stdout).trim().split("\n").at(-1)) };
}
