import { type Duration, toMilliseconds } from "@millrace/support";
import { assertSetting, assertSettings } from "../config/checks.js";

/** The `timeouts` setting of `createApp`. */
export interface TimeoutOptions {
  /** How long a client may take to send its request's headers. Default `"30s"`. */
  headers?: Duration;
  /** How long a client may take to send its whole request, body included. Default `"5m"`. */
  request?: Duration;
  /** How long a client may go without reading any of a response that is waiting for it. Default `"60s"`. */
  send?: Duration;
  /** How long an idle connection is kept. Default `"75s"`, which outlasts most load balancers' own. */
  keepAlive?: Duration;
  /** How long `close()` waits for open responses. Default `"25s"`. */
  shutdown?: Duration;
}

/** In milliseconds. */
export type Timeouts = Record<keyof TimeoutOptions, number>;

const DEFAULTS: Required<TimeoutOptions> = {
  headers: "30s",
  request: "5m",
  send: "60s",
  keepAlive: "75s",
  shutdown: "25s",
};
const LONGEST_TIMER_MS = 24 * 86_400_000;

export function resolveTimeouts(options: TimeoutOptions = {}): Timeouts {
  assertSettings(options, "timeouts", Object.keys(DEFAULTS));
  const read = (name: keyof TimeoutOptions, shortest = 1): number => {
    const milliseconds = toMilliseconds(options[name] ?? DEFAULTS[name], `timeouts.${name}`);
    const isInRange = milliseconds >= shortest && milliseconds <= LONGEST_TIMER_MS;
    assertSetting(isInRange, `timeouts.${name}`, `from "${shortest}ms" to "24d"`, options[name]);
    return milliseconds;
  };
  const request = read("request");
  return {
    headers: Math.min(read("headers"), request),
    request,
    send: read("send"),
    keepAlive: read("keepAlive"),
    shutdown: read("shutdown", 0),
  };
}
