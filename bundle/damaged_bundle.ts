import { InputError, unreadable } from "./input_error.ts";

/** The bytes arrived and are wrong, so asking for them again will not help. */
export class DamagedBundle extends InputError {
  constructor(name: string, cause: string) {
    super(unreadable(name, cause));
  }
}
