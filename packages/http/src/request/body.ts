import type { IncomingMessage } from "node:http";
import { isPlainObject, type MaybePromise, MillraceError } from "@millrace/support";
import { mediaTypeOf } from "../formats.js";
import { charsetOf, decodeParameter } from "../params/charsets.js";
import { adoptJson, parseJson } from "../params/json.js";
import { parseMultipart } from "../params/multipart.js";
import { addParameter } from "../params/nesting.js";
import { assertNotCompressed, discardBody, readBytes } from "../params/read-bytes.js";
import { Uploads } from "../params/uploads.js";
import { parseUrlEncoded } from "../params/url-encoded.js";
import { emptyHash, type ParamHash } from "../params/values.js";
import type { HttpSettings } from "../settings.js";

type Kind = "form" | "multipart" | "json" | "other";

function kindOf(raw: IncomingMessage, settings: HttpSettings): Kind {
  const type = mediaTypeOf(raw.headers["content-type"] ?? "");
  if (type === "application/x-www-form-urlencoded") return "form";
  if (type === "multipart/form-data") return "multipart";
  return settings.formats.nameOf(type) === "json" ? "json" : "other";
}

/** A request's body, read at most once, by us or by the server that the app is mounted in. */
export class RequestBody {
  parameters: ParamHash | undefined;
  uploads: Uploads | undefined;
  readonly #raw: IncomingMessage;
  readonly #settings: HttpSettings;
  readonly #kind: Kind;
  readonly #readByHost: unknown;
  #bytes: Promise<Buffer> | undefined;
  #parsing: Promise<void> | undefined;

  constructor(raw: IncomingMessage, settings: HttpSettings, readByHost: unknown) {
    this.#raw = raw;
    this.#settings = settings;
    this.#kind = kindOf(raw, settings);
    this.#readByHost = readByHost;
  }

  get isForm(): boolean {
    return this.#kind === "form" || this.#kind === "multipart";
  }

  parse(): MaybePromise<void> {
    if (this.#kind === "other") return;
    this.#parsing ??= this.#readParameters().then(
      (parameters) => {
        this.parameters = parameters;
      },
      (error: unknown) => this.#refuse(error),
    );
    return this.#parsing;
  }

  bytes(): Promise<Buffer> {
    this.#bytes ??= this.#readBytes().catch((error: unknown) => this.#refuse(error));
    return this.#bytes;
  }

  #refuse(error: unknown): never {
    discardBody(this.#raw);
    throw error;
  }

  async #readBytes(): Promise<Buffer> {
    if (!this.#raw.readableEnded) return readBytes(this.#raw, this.#settings.limits);
    const kept = this.#keptBytes();
    if (kept) return kept;
    throw new MillraceError(
      "The request's body has been read already, and its bytes were not kept. Multipart bodies never are; " +
        "for others, mount the app ahead of the middleware that parses bodies.",
    );
  }

  #keptBytes(): Buffer | undefined {
    const { rawBody } = this.#raw as { rawBody?: unknown };
    if (Buffer.isBuffer(rawBody)) return rawBody;
    if (Buffer.isBuffer(this.#readByHost)) return this.#readByHost;
    return typeof this.#readByHost === "string" ? Buffer.from(this.#readByHost) : undefined;
  }

  async #readParameters(): Promise<ParamHash> {
    const raw = this.#raw;
    const { limits } = this.#settings;
    const wasRead = raw.readableEnded && !this.#bytes;
    if (wasRead && this.#readByHost !== undefined && !Buffer.isBuffer(this.#readByHost)) return this.#adopt();
    if (!wasRead) assertNotCompressed(raw);
    const charset = charsetOf(raw.headers["content-type"]);
    if (this.#kind === "multipart") {
      this.uploads = new Uploads(this.#settings);
      const source = raw.readableEnded ? await this.bytes() : undefined;
      return parseMultipart(raw, { source, charset, limits, uploads: this.uploads });
    }
    const bytes = await this.bytes();
    if (this.#kind === "json") return parseJson(bytes, charset, limits);
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return parseUrlEncoded(bytes.toString("latin1", hasMark ? 3 : 0), limits, charset);
  }

  /** Takes over what the host parsed. Its form parser may have left names such as `post[title]` flat. */
  #adopt(): ParamHash {
    const { limits } = this.#settings;
    const body = this.#readByHost;
    if (this.#kind === "json") return adoptJson(body, limits);
    if (!isPlainObject(body)) return parseUrlEncoded(Buffer.from(String(body)).toString("latin1"), limits);
    const parameters = emptyHash();
    for (const [name, value] of Object.entries(adoptJson(body, limits))) {
      // Without brackets, a repeated name cannot be told from a list that the host has nested itself.
      const values = Array.isArray(value) && name.includes("[") ? value : [value];
      for (const each of values) addParameter(parameters, name, each, limits);
    }
    return parameters;
  }

  async text(): Promise<string> {
    return decodeParameter(await this.bytes(), charsetOf(this.#raw.headers["content-type"]));
  }
}
