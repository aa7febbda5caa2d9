/** What a command may do, as deno.json's tasks and permission sets say, in Deno's own flags. */
import config from "../deno.json" with { type: "json" };

type Grant = boolean | string[] | { allow: string[]; ignore: boolean };

const TASKS = new Map<string, string>(Object.entries(config.tasks));
const SETS: Record<string, Record<string, Grant>> = config.permissions;

/** The flags for the arguments of `tessera`. Help and mistakes only load the program. */
export function permissionFlags([command]: string[]): string[] {
  const set = TASKS.get(command)?.match(/ -P=(\w+) /)?.[1];
  const { read, env } = SETS.inspect;
  return Object.entries(set ? SETS[set] : { read, env }).flatMap(([name, grant]) => {
    if (typeof grant === "boolean") return grant ? [`--allow-${name}`] : [];
    if (Array.isArray(grant)) return [`--allow-${name}=${grant}`];
    return [`--allow-${name}=${grant.allow}`, ...grant.ignore ? [`--ignore-${name}`] : []];
  });
}
