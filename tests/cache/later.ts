/** Stops the clock `seconds` from now, until disposed of. A file's ctime cannot be set back. */
export function later(seconds: number): Disposable {
  const { now } = Date;
  const then = now() + 1000 * seconds;
  Date.now = () => then;
  return { [Symbol.dispose]: () => void (Date.now = now) };
}
