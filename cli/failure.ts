import { InputError } from "../bundle/input_error.ts";
import { UsageError } from "./usage_error.ts";

/** The one message, and the exit code, that something thrown comes to. */
export function failureOf(error: unknown): { message: string; code: 1 | 2 } {
  if (error instanceof UsageError) return { message: error.message, code: 2 };
  if (error instanceof InputError) return { message: error.message, code: 1 };
  const detail = Deno.env.get("TESSERA_DEBUG")
    ? Deno.inspect(error)
    : `${error}. Set TESSERA_DEBUG=1 to see where`;
  return { message: `Tessera failed unexpectedly: ${detail}`, code: 1 };
}
