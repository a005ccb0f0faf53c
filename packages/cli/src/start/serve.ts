import type { App } from "@millrace/app";
import { exit } from "../command.js";

/** On a signal, lets open responses finish and flushes the log. A second Ctrl-C does not wait. */
export function closeOnSignals(app: App): void {
  let isClosing = false;
  const close = (): void => {
    if (!isClosing) void app.close().then(() => exit(0));
    isClosing = true;
  };
  process.on("SIGTERM", close).once("SIGINT", close);
  // A supervisor that was killed can no longer stop this process.
  if (process.send) process.once("disconnect", close);
}
