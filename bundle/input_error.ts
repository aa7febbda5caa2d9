/**
 * A fault in what the user gave us, as opposed to a bug of ours. The message names the action, the
 * file and the cause, and is shown without a stack trace.
 */
export class InputError extends Error {
  /** Survives where the class does not, such as in a log. */
  override name = "InputError";
}

/** The error for a file that cannot be used. `cause` is a clause, such as "line 3 is cut off". */
export function cannotRead(name: string, cause: string): InputError {
  return new InputError(unreadable(name, cause));
}

/** The message of `cannotRead`, for errors that have a class of their own. */
export function unreadable(name: string, cause: string): string {
  return `Cannot read ${name}: ${cause}`;
}

/** What a library threw, on one line. */
export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ");
}
