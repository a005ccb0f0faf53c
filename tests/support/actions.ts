import { Controller } from "millrace";
import { startApp, type TestAppOptions } from "./app.js";
import { CookieJar, openStream, type RequestOptions } from "./http.js";

export interface ActionsOptions extends Omit<TestAppOptions, "routes"> {
  /** Declares macros on the controller. By default it skips forgery protection. */
  declare?: (controllerClass: typeof Controller) => void;
}

/** Serves an app whose every path runs the function that the test sends it with the request. */
export async function startActions({ declare, ...options }: ActionsOptions = {}) {
  const actions: ((controller: Controller) => Promise<void>)[] = [];

  class PagesController extends Controller {
    run() {
      return actions[Number(this.request.headers["x-action"])]!(this);
    }
  }
  if (declare) declare(PagesController);
  else PagesController.skipForgeryProtection();

  const served = await startApp({
    ...options,
    routes: (r) => {
      r.match("/", PagesController, "run", { via: "all" });
      r.match("/*rest", PagesController, "run", { via: "all", format: false });
    },
  });

  /** Resolves when the headers arrive. An action that does not answer gets a 204. */
  async function open<T>(action: (controller: Controller) => T, init: RequestOptions & { path?: string } = {}) {
    const result = { value: undefined as Awaited<T>, error: undefined as Error | undefined, hasRun: false };
    const index = actions.push(async (controller) => {
      result.hasRun = true;
      try {
        result.value = await action(controller);
      } catch (error) {
        result.error = error as Error;
        throw error;
      }
      if (!controller.isPerformed) controller.head(204);
    });
    const headers = { "x-action": String(index - 1), ...init.headers };
    const reply = await openStream(served.url + (init.path ?? "/"), { ...init, headers });
    return Object.assign(reply, result, { setCookies: reply.headers["set-cookie"] ?? [] });
  }

  /** Gives the whole reply, with what the action returned as `value` and what it threw as `error`. */
  async function run<T>(action: (controller: Controller) => T, init: RequestOptions & { path?: string } = {}) {
    return (await open(action, init)).finished();
  }

  /** `run` and `open` for someone who keeps their cookies. */
  function visitor(jar = new CookieJar()) {
    return {
      jar,
      run: ((action, init) => run(action, { jar, ...init })) as typeof run,
      open: ((action, init) => open(action, { jar, ...init })) as typeof open,
    };
  }

  return { ...served, open, run, visitor };
}
