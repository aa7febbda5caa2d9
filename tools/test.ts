/**
 * Runs all tests, a share in each of several processes; or, with arguments, `deno test` on those.
 * `deno test --parallel` would share one process, which can then crash as its GPU drivers close.
 */
const TEST = ["test", "-A", "--no-check", "--doc"];
/** Many more than processes, so that none is left alone with a slow one. */
const SHARDS = 10;
/** Each bakes on every core now and then. */
const MOST_PROCESSES = 4;

async function runShards(): Promise<boolean> {
  // The last hold the browser's tests, which are the slowest.
  const waiting = Array.from({ length: SHARDS }, (_, i) => `--shard=${i + 1}/${SHARDS}`);
  const failed: string[] = [];
  const work = async (): Promise<void> => {
    for (let shard; (shard = waiting.pop());) {
      const command = new Deno.Command(Deno.execPath(), { args: [...TEST, shard] });
      const { success, stdout, stderr } = await command.output();
      console.log(new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr));
      if (!success) failed.push(shard);
    }
  };
  // One more than the cores, as many tests wait for a timer or a child.
  const processes = Math.min(navigator.hardwareConcurrency + 1, MOST_PROCESSES);
  await Promise.all(Array.from({ length: processes }, work));
  console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : `All ${SHARDS} shards passed`);
  return failed.length === 0;
}

const isSound = Deno.args.length === 0
  ? await runShards()
  : (await new Deno.Command(Deno.execPath(), { args: [...TEST, ...Deno.args] }).spawn().status)
    .success;
Deno.exitCode = Number(!isSound);
