import { randomBytes } from "node:crypto";
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ArgumentError } from "@millrace/support";

const SHORTEST_SECRET = 32;
const MOST_SECRETS = 16;
const LOCAL_SECRET_FILE = "tmp/local-secret.txt";
const HOW_TO_MAKE_ONE = `Make one with: node -p "crypto.randomBytes(64).toString('hex')"`;

export interface SecretSources {
  /** The app's `secret` option: one secret, or a list with the newest first. */
  secret?: string | readonly string[] | undefined;
  env: string;
  root: string;
}

/** The app's secrets, newest first. Only development and test may go without one. */
export function resolveSecrets({ secret, env, root }: SecretSources): string[] {
  if (secret !== undefined) return checkedSecrets(secret, "secret");
  if (process.env.SECRET_KEY_BASE) return checkedSecrets(process.env.SECRET_KEY_BASE, "SECRET_KEY_BASE");
  if (env === "development") return [localSecret(join(root, LOCAL_SECRET_FILE))];
  if (env === "test") return [randomSecret()];
  throw new ArgumentError(
    `The app needs a secret in ${env}: set SECRET_KEY_BASE, or the secret option. ${HOW_TO_MAKE_ONE}`,
  );
}

/** No message here quotes the secret, since messages end up in logs. */
function checkedSecrets(given: string | readonly string[], source: string): string[] {
  const secrets: readonly unknown[] = Array.isArray(given) ? given : [given];
  if (secrets.length === 0 || secrets.length > MOST_SECRETS) {
    throw new ArgumentError(`${source} must list 1 to ${MOST_SECRETS} secrets, newest first, not ${secrets.length}.`);
  }
  return secrets.map((secret, index) => {
    const name = Array.isArray(given) ? `${source}[${index}]` : source;
    if (typeof secret !== "string") {
      throw new ArgumentError(`${name} must be a string, but its type is ${typeof secret}. ${HOW_TO_MAKE_ONE}`);
    }
    const { length } = secret.trim();
    if (length >= SHORTEST_SECRET) return secret;
    throw new ArgumentError(
      `${name} is too short: it has ${length} characters, and needs at least ${SHORTEST_SECRET} random ones. ${HOW_TO_MAKE_ONE}`,
    );
  });
}

function randomSecret(): string {
  return randomBytes(64).toString("hex");
}

function readSecret(file: string): string | undefined {
  try {
    const secret = readFileSync(file, "utf8").trim();
    return secret.length >= SHORTEST_SECRET ? secret : undefined;
  } catch {
    return undefined;
  }
}

/** Kept in a file, so that a restart does not sign the developer out. */
function localSecret(file: string): string {
  const kept = readSecret(file);
  if (kept) return kept;
  const secret = randomSecret();
  try {
    createWhole(file, secret);
    return secret;
  } catch {
    // Another process got there first, or the folder is read-only.
    return readSecret(file) ?? secret;
  }
}

/** Fails if `file` exists, and never lets another process see it half written. */
function createWhole(file: string, text: string): void {
  const draft = `${file}.${process.pid}`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, text, { mode: 0o600 });
  try {
    linkSync(draft, file);
  } finally {
    rmSync(draft);
  }
}
