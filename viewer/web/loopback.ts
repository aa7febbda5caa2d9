/** An HTTP server that only this machine's own pages can read. */
import { InputError, messageOf } from "../../bundle/input_error.ts";

/** The same from run to run, so that an open page finds the server again. */
const DEFAULT_PORT = 8377;

const ADDRESS = "127.0.0.1";
/** Any other name was pointed here by its owner (DNS rebinding). A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; " +
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cross-Origin-Resource-Policy": "same-origin",
  // Compressing would cost more time than loopback can save.
  "Cache-Control": "no-store, no-transform",
};

/** Answers a GET or a HEAD, or gives nothing for a path that it does not have. */
export type Router = (path: string, request: Request) => Response | Promise<Response> | undefined;

/** Disposing of it drops its connections. With no `port` it takes the default, or else any. */
export function listen(port: number | undefined, route: Router): AsyncDisposable & { url: string } {
  const stop = new AbortController();
  const handle = async (request: Request): Promise<Response> => {
    const response = await answer(request, route);
    for (const [name, value] of Object.entries(HEADERS)) response.headers.set(name, value);
    return response;
  };
  try {
    const options = { hostname: ADDRESS, port: port ?? DEFAULT_PORT, signal: stop.signal };
    const server = Deno.serve({ ...options, onListen() {} }, handle);
    return {
      url: `http://${ADDRESS}:${server.addr.port}/`,
      async [Symbol.asyncDispose](): Promise<void> {
        stop.abort();
        await server.finished;
      },
    };
  } catch (error) {
    if (port === undefined) return listen(0, route);
    const cause = error instanceof Deno.errors.AddrInUse
      ? "another program is using it"
      : messageOf(error).replace(/ \(os error .*/, "").toLowerCase();
    throw new InputError(`Cannot serve on port ${port}: ${cause}`);
  }
}

function answer(request: Request, route: Router): Response | Promise<Response> {
  if (!OWN_HOST.test(request.headers.get("Host") ?? "")) {
    return new Response(`This server answers only as ${ADDRESS} or localhost.\n`, { status: 403 });
  }
  if (request.method !== "GET" && request.method !== "HEAD") {
    return new Response(null, { status: 405, headers: { Allow: "GET, HEAD" } });
  }
  const path = URL.parse(request.url)?.pathname.slice(1);
  const response = path === undefined ? undefined : route(path, request);
  return response ?? new Response("There is no such file.\n", { status: 404 });
}
