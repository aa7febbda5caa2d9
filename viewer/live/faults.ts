/** Half-way through a save, a file is often broken for a moment. That is not worth a message. */
const GRACE_MS = 150;

/** What is broken now: at most one message for each thing that can be. */
export class Faults implements Disposable {
  readonly #messages = new Map<unknown, string>();
  readonly #timers = new Map<unknown, ReturnType<typeof setTimeout>>();

  /** `onRaise` is told of each fault that outlasts its grace. */
  constructor(private readonly onRaise: (file: string, message: string) => void) {}

  get messages(): string[] {
    return [...new Set(this.#messages.values())];
  }

  /** `subject` is broken, because of `file`. The same again is no news, unless it was saved since. */
  raise(subject: unknown, file: string, message: string): void {
    if (this.#timers.has(subject) && this.#messages.get(subject) === message) return;
    this.reconsider(subject);
    this.#timers.set(
      subject,
      setTimeout(() => {
        this.#messages.set(subject, message);
        this.onRaise(file, message);
      }, GRACE_MS),
    );
  }

  /** It has been saved again. A fault that is showing stays until the outcome is known. */
  reconsider(subject: unknown): void {
    clearTimeout(this.#timers.get(subject));
    this.#timers.delete(subject);
  }

  clear(subject: unknown): void {
    this.reconsider(subject);
    this.#messages.delete(subject);
  }

  [Symbol.dispose](): void {
    for (const subject of this.#timers.keys()) this.clear(subject);
  }
}
