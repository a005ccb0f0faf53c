import { describeValue, didYouMean } from "@millrace/support";
import { ConfigurationError } from "./checks.js";

const ENVS = ["development", "test", "production"] as const;

/** The kind of place in which an app runs. */
export type Env = (typeof ENVS)[number];

/** An unknown name is refused: to guess "development" for "staging" would show source code to visitors. */
export function resolveEnv(option: Env | undefined): Env {
  const name = option ?? (process.env.NODE_ENV || "development");
  const env = ENVS.find((each) => each === name);
  if (env) return env;
  const remedy = option === undefined ? " To keep that NODE_ENV, give createApp an env option." : "";
  throw new ConfigurationError(
    `${option === undefined ? "NODE_ENV" : "env"} must be "development", "test" or "production", ` +
      `not ${describeValue(name)}.${didYouMean(String(name), ENVS)}${remedy}`,
  );
}
