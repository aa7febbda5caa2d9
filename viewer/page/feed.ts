/** The server's events, for as long as the page lives. */
import { EVENTS_ROUTE, type LiveEvents } from "../web/manifest.ts";

const RETRY_MS = 500;

/** What to do with each event's data. */
export type Handlers = { [Name in keyof LiveEvents]: (data: LiveEvents[Name]) => void };

/** Each connection starts with the whole state, so nothing is missed in between. */
export function subscribe(handlers: Handlers, onOffline: (isOffline: boolean) => void): void {
  let source: EventSource | undefined, timer: ReturnType<typeof setTimeout> | undefined;
  const connect = (): void => {
    source?.close();
    clearTimeout(timer);
    // A browser has six connections to a server for all its tabs, so hidden ones give theirs up.
    if (document.hidden) return;
    source = new EventSource(EVENTS_ROUTE);
    for (const [name, handle] of Object.entries(handlers)) {
      source.addEventListener(name, ({ data }) => handle(JSON.parse(data)));
    }
    source.onopen = () => onOffline(false);
    // Left to itself, a browser tries again after some faults and not after others.
    source.onerror = () => {
      source?.close();
      onOffline(true);
      timer = setTimeout(connect, RETRY_MS);
    };
  };
  document.addEventListener("visibilitychange", connect);
  connect();
}
