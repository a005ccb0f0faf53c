import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";

const COST = 2 ** 15;
const KEY_BYTES = 32;

function derive(password: string, salt: string, cost: number): Promise<Buffer> {
  const options = { N: cost, r: 8, p: 3, maxmem: 2048 * cost };
  return new Promise((resolve, reject) => {
    scrypt(password.normalize(), salt, KEY_BYTES, options, (error, key) => (error ? reject(error) : resolve(key)));
  });
}

/** A digest holds its own cost, so raising the cost leaves older ones valid. */
export async function digestPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("hex");
  return `scrypt:${COST}:${salt}:${(await derive(password, salt, COST)).toString("hex")}`;
}

/** Takes as long without a digest, so that timing does not tell who has an account. */
export async function isPasswordOf(digest: string | undefined, password: string): Promise<boolean> {
  const [, cost = COST, salt = "", key] = digest?.split(":") ?? [];
  const derived = await derive(password, salt, Number(cost));
  return key !== undefined && timingSafeEqual(derived, Buffer.from(key, "hex"));
}
