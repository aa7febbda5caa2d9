/**
 * A fault in what the user gave us, as opposed to a bug of ours. The message names the action, the
 * file and the cause, and is shown without a stack trace.
 */
export class InputError extends Error {
  /** Survives where the class does not, such as in a log. */
  override name = "InputError";
}
