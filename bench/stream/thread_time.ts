/** The time that this thread has spent running, which waiting and other threads do not add to. */
import process from "node:process";

/** Each system's library, and its number for `CLOCK_THREAD_CPUTIME_ID`. */
const CLOCKS: Record<string, [string, number]> = {
  linux: ["libc.so.6", 3],
  darwin: ["libSystem.dylib", 16],
};

const [library, clock] = CLOCKS[Deno.build.os] ?? [];
const libc = library &&
  Deno.dlopen(library, { clock_gettime: { parameters: ["i32", "buffer"], result: "i32" } });
const time = new BigInt64Array(2);

/** In milliseconds. Deno's own figure is the last resort, as it counts in ticks of 10 ms. */
export function threadMs(): number {
  if (!libc) {
    const { user, system } = process.threadCpuUsage();
    return (user + system) / 1000;
  }
  libc.symbols.clock_gettime(clock, time);
  return Number(time[0]) * 1000 + Number(time[1]) / 1e6;
}
