import { InputError } from "../bundle/input_error.ts";
import { UsageError } from "./usage_error.ts";

/** Deno's advice here is of no use to someone who types `tessera`. */
const NEEDS_ALL = /requires all access to ".*", run again with the --allow-all flag/i;
const OUT_OF_REACH = "Deno's permissions keep /dev, /proc and /sys out of reach";

/** The one message, and the exit code, that something thrown comes to. */
export function failureOf(error: unknown): { message: string; code: 1 | 2 } {
  if (error instanceof UsageError) return { message: error.message, code: 2 };
  if (error instanceof InputError) {
    return { message: error.message.replace(NEEDS_ALL, OUT_OF_REACH), code: 1 };
  }
  const detail = Deno.env.get("TESSERA_DEBUG")
    ? Deno.inspect(error)
    : `${error}. Set TESSERA_DEBUG=1 to see where`;
  return { message: `Tessera failed unexpectedly: ${detail}`, code: 1 };
}
