import { existsSync, statSync } from "node:fs";
import type { PublicRequest, Request } from "@millrace/http";
import { type MaybePromise, toError } from "@millrace/support";
import { EXPIRY_MEMORY, type Moment, now } from "../clock.js";
import { announce, type CacheLogger } from "../events.js";
import { Queues, toPath } from "../files.js";
import { Flights } from "../flights.js";
import { PageFile } from "./files.js";
import { formatOfPath, isAlias, normalPath, pageName } from "./names.js";

/** A folder, or a function that picks one for each request, as for several hosts. */
export type PageCacheDirectory = string | URL | ((request: PublicRequest) => string | URL);

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Whole pages as files, which a web server can send without asking the app. */
export class PageCache {
  /** Lets those who miss one page wait for whoever is making it. */
  readonly flights = new Flights<true>();
  /** False until a page may exist, so that an app which caches none never looks at the disk. */
  isInUse: boolean;
  readonly #directoryFor: (request: Request) => string;
  readonly #logger: CacheLogger;
  readonly #queues = new Queues();
  readonly #writing = new Map<string, Promise<unknown>>();
  #tidiedAt = Number.NEGATIVE_INFINITY;

  constructor(directory: PageCacheDirectory, root: string, logger: CacheLogger) {
    const resolve = (location: string | URL): string => toPath(location, "caching.pageCacheDirectory", root);
    const fixed = typeof directory === "function" ? undefined : resolve(directory);
    this.#directoryFor = (request) => fixed ?? resolve((directory as (request: Request) => string | URL)(request));
    this.isInUse = fixed === undefined || existsSync(fixed);
    this.#logger = logger;
  }

  /** The format of the page that a request asks for, unless it is a request that no page can answer. */
  formatFor(request: Request): string | undefined {
    if (request.queryString !== "" || !(request.isGet || request.isHead)) return undefined;
    return formatOfPath(normalPath(request.path), request.settings.formats) ?? request.format;
  }

  fileFor(request: Request, path: string, format: string): PageFile | undefined {
    const name = pageName(path, format, request.settings.formats);
    return name === undefined ? undefined : new PageFile(this.#directoryFor(request), name);
  }

  /** The file for a request's own path, unless that file could be another route's. */
  ownFile(request: Request): PageFile | undefined {
    const format = this.formatFor(request);
    return format === undefined || isAlias(request.path) ? undefined : this.fileFor(request, request.path, format);
  }

  /** The path of the stored page that answers a request. It waits for a write that is under way. */
  find(request: Request): MaybePromise<string | undefined> {
    const path = this.ownFile(request)?.path;
    if (!path) return undefined;
    const look = (): string | undefined => {
      if (!isFile(path)) return undefined;
      announce("page", "hit", path);
      return path;
    };
    return this.#writing.get(path)?.then(look) ?? look();
  }

  /** Never rejects: a page that cannot be written is logged. */
  write(file: PageFile, body: Buffer, hasTwins: boolean, startedAt: Moment): Promise<boolean> {
    this.isInUse = true;
    const writing = this.#run(file, async () => {
      const isStored = await file.write(body, hasTwins, startedAt);
      announce(
        "page",
        isStored ? "write" : "skip",
        file.path,
        isStored ? undefined : "it was expired while it was being made",
      );
      return isStored;
    }).finally(() => {
      if (this.#writing.get(file.path) === writing) this.#writing.delete(file.path);
    });
    this.#writing.set(file.path, writing);
    return writing;
  }

  async expire(file: PageFile): Promise<void> {
    const at = now();
    announce("page", "expire", file.path);
    await this.#run(file, () => file.expire(at).then(() => true));
  }

  skip(path: string, reason: string): void {
    announce("page", "skip", path, reason);
    this.#logger.warn({ path: path.slice(0, 200) }, `The page was not cached: ${reason}`);
  }

  async close(): Promise<void> {
    await Promise.all(this.#writing.values());
  }

  #run(file: PageFile, task: () => Promise<boolean>): Promise<boolean> {
    const tidyAndRun = async (): Promise<boolean> => {
      if (now() - this.#tidiedAt > EXPIRY_MEMORY) {
        this.#tidiedAt = now();
        await file.tidy();
      }
      return task();
    };
    return this.#queues.run(file.path, tidyAndRun).catch((thrown: unknown) => {
      const err = toError(thrown);
      this.#logger.warn({ err }, `The page cache could not change ${file.path}: ${err.message}`);
      return false;
    });
  }
}
