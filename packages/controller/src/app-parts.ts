import type { Caching } from "@millrace/caching";
import type { HttpSettings } from "@millrace/http";
import type { Routes } from "@millrace/router";
import type { Sessions } from "@millrace/session";
import type { Engine } from "@millrace/view";
import type { Logger } from "pino";

/** What an app has made before it makes its controllers' environment. */
export interface AppParts {
  readonly env: "development" | "test" | "production";
  /** The folder that holds `app/` and `public/`. */
  readonly root: string;
  readonly http: HttpSettings;
  readonly routes: Routes;
  readonly engine: Engine;
  readonly sessions: Sessions;
  readonly caching: Caching;
  readonly logger: Logger;
}
