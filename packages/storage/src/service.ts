import { join } from "node:path";
import { defineService, notAttached, SERVICE_PREFIX, type Service, type ServiceHost } from "@millrace/app";
import { type Disposition, NotFoundError, type Request, type Response } from "@millrace/http";
import { type StoredModel, sourceFor } from "@millrace/records";
import {
  ArgumentError,
  assertKnownOptions,
  type Duration,
  describeValue,
  toError,
  toMilliseconds,
} from "@millrace/support";
import { type FileData, isFileData } from "./files/format.js";
import { checkedDisposition, serveFile } from "./files/serving.js";
import { diskStore } from "./stores/disk.js";
import type { FileStore } from "./stores/store.js";

/** The settings of `createStorage`. */
export interface StorageOptions {
  /** Default: the app's folder `storage/files/<environment>`, and `tmp/storage` in tests. */
  readonly store?: FileStore | undefined;
  /** How long a file's URL works. By default for as long as the file exists, so that cached pages can hold it. */
  readonly urlsExpireIn?: Duration;
}

/** How one URL of a file behaves. */
export interface FileUrlOptions {
  /** `"attachment"` makes a browser save the file. By default, pictures, sound, video and PDFs are shown. */
  readonly disposition?: Disposition;
  /** Replaces the storage's `urlsExpireIn`. */
  readonly expiresIn?: Duration;
}

const NAME = "storage";
const URL_FORMAT = 1;
const OPTIONS: ReadonlySet<string> = new Set(["store", "urlsExpireIn"]);
const URL_OPTIONS: ReadonlySet<string> = new Set(["disposition", "expiresIn"]);

/** One app's storage. */
export class Depot {
  readonly host: ServiceHost;
  readonly store: FileStore;
  readonly #urlsExpireIn: Duration | undefined;

  constructor(host: ServiceHost, { store, urlsExpireIn }: StorageOptions) {
    const folder = host.env === "test" ? join("tmp", "storage") : join("storage", "files", host.env);
    this.host = host;
    this.store = store ?? diskStore({ root: join(host.root, folder) });
    this.#urlsExpireIn = urlsExpireIn;
  }

  /** The token holds all that serving needs, so a download makes no query. */
  pathTo({ key, filename, contentType, byteSize }: FileData, options: FileUrlOptions): string {
    assertKnownOptions(options, URL_OPTIONS, "A file's URL");
    const { expiresIn = this.#urlsExpireIn } = options;
    const disposition = checkedDisposition(options.disposition);
    const content = [URL_FORMAT, key, filename, contentType, byteSize, disposition, expiresIn !== undefined];
    const token = this.host.environment.sessions.verifier(NAME).generate(content, { expiresIn });
    return `${SERVICE_PREFIX}${NAME}/${token}/${encodeURIComponent(filename)}`;
  }

  async serve(request: Request, response: Response, rest: string): Promise<boolean> {
    if (!request.isGet && !request.isHead) return false;
    const content = this.host.environment.sessions.verifier(NAME).verified(rest.split("/")[1]);
    const [format, key, filename, contentType, byteSize, disposition, expires] = Array.isArray(content) ? content : [];
    const file = { key, filename, contentType, byteSize };
    const delivery = { disposition: disposition as Disposition, mustRevalidate: expires === true };
    if (format === URL_FORMAT && isFileData(file) && (await serveFile(response, this.store, file, delivery)))
      return true;
    throw new NotFoundError("There is no such file, or its URL has expired.");
  }

  /** A file that stays behind harms no record, so a failure is reported and not thrown. */
  async discard(files: readonly FileData[]): Promise<void> {
    for (const { key } of files) {
      await this.store
        .delete(key)
        .catch((error: unknown) => this.host.reportError(toError(error), "A file was not deleted", { key }));
    }
  }
}

const depots = new WeakMap<object, Depot>();

/** The storage of the app that has the record's database. */
export function depotFor(record: StoredModel): Depot {
  const { host } = sourceFor(record).connection;
  const depot = depots.get(host?.serviceNamed(NAME) ?? record);
  if (!depot) throw notAttached(host ? NAME : "database");
  return depot;
}

/**
 * Keeps the files of attachments, and serves them under `/millrace/storage`.
 *
 * @example createApp({ routes, services: [database, createStorage()] })
 */
export function createStorage(options: StorageOptions = {}): Service {
  assertKnownOptions(options, OPTIONS, "createStorage");
  const { store, urlsExpireIn } = options;
  if (urlsExpireIn !== undefined) toMilliseconds(urlsExpireIn, "urlsExpireIn");
  if (store !== undefined && typeof store?.write !== "function") {
    throw new ArgumentError(`store must be what diskStore or s3Store gives, not ${describeValue(store)}.`);
  }
  const service: Service = defineService(
    NAME,
    {},
    {
      attach(host) {
        const depot = new Depot(host, options);
        depots.set(service, depot);
        return {
          serve: (request, response, rest) => depot.serve(request, response, rest),
          close: async () => depot.store.close?.(),
        };
      },
    },
  );
  return service;
}
