import { InputError } from "../../bundle/input_error.ts";

/** The error for a file that cannot be used. `cause` is a clause, such as "line 3 is cut off". */
export function cannotRead(path: string, cause: string): InputError {
  return new InputError(`Cannot read ${path}: ${cause}`);
}

/** What a library threw, on one line. */
export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ");
}
