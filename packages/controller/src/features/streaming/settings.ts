import { ArgumentError, type Duration, describeValue, toMilliseconds } from "@millrace/support";
import { assertOptions } from "../../definition/filters.js";

/** The `streaming` setting of `createApp`. */
export interface StreamingOptions<C = never> {
  /** Also flushes around each partial, once this long has passed since the last chunk. `0` means always. */
  autoflush?: Duration | 0 | false | undefined;
  /** Pads the first HTML chunk to this many bytes, or to what the function gives for a user agent. */
  padding?: number | ((userAgent: string) => number | undefined) | undefined;
  /** Ends a page that has sent nothing for this long. Default `"60s"`. */
  deadline?: Duration | false | undefined;
  /** The HTML that ends a page whose layout failed after its first byte. */
  completion?: string | ((nonce: string | null) => string) | undefined;
  /** `Link` values to send in a 103 response, before the action of each GET for a page. */
  earlyHints?: readonly string[] | ((controller: C) => readonly string[]) | undefined;
  /** Adds `no-transform` to `Cache-Control`, for proxies that would collect a page to compress it. */
  noTransform?: boolean | undefined;
}

export interface StreamingSettings extends Pick<StreamingOptions, "completion" | "earlyHints"> {
  readonly autoflush: number | undefined;
  readonly deadline: number | undefined;
  readonly noTransform: boolean;
  paddingFor(userAgent: string): number;
}

const OPTIONS: ReadonlySet<string> = new Set([
  "autoflush",
  "padding",
  "deadline",
  "completion",
  "earlyHints",
  "noTransform",
]);
const LARGEST_PADDING = 65_536;
/** Node's timers fire at once past this. */
const LONGEST_TIMER = 2 ** 31 - 1;

function checkedPadding(size: unknown = 0): number {
  if (typeof size === "number" && Number.isInteger(size) && size >= 0 && size <= LARGEST_PADDING) return size;
  throw new ArgumentError(
    `streaming.padding must be a whole number of bytes up to ${LARGEST_PADDING}, not ${describeValue(size)}.`,
  );
}

export function resolveStreaming(options: StreamingOptions = {}): StreamingSettings {
  assertOptions(options, OPTIONS, "streaming");
  const { autoflush = false, padding, deadline = "60s", completion, earlyHints, noTransform = false } = options;
  if (!["undefined", "string", "function"].includes(typeof completion)) {
    throw new ArgumentError(`streaming.completion must be HTML or a function, not ${describeValue(completion)}.`);
  }
  if (earlyHints !== undefined && typeof earlyHints !== "function" && !Array.isArray(earlyHints)) {
    throw new ArgumentError(
      `streaming.earlyHints must be a list of Link values or a function, not ${describeValue(earlyHints)}.`,
    );
  }
  const fixedPadding = typeof padding === "function" ? 0 : checkedPadding(padding);
  return {
    autoflush: autoflush === false ? undefined : autoflush && toMilliseconds(autoflush, "streaming.autoflush"),
    deadline: deadline === false ? undefined : Math.min(LONGEST_TIMER, toMilliseconds(deadline, "streaming.deadline")),
    paddingFor: typeof padding === "function" ? (userAgent) => checkedPadding(padding(userAgent)) : () => fixedPadding,
    completion,
    earlyHints,
    noTransform,
  };
}
