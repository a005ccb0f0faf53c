import { createCipheriv, createDecipheriv, createHmac, timingSafeEqual } from "node:crypto";
import type { Keys } from "../keyring.js";
import { fewRandomBytes } from "../random.js";

/**
 * Makes text tamper-proof. Both kinds give `1.<expiry>.<content>.<proof>`, where the proof covers all
 * that precedes it, and both use `node:crypto`, because cookies are read and written synchronously.
 */
export interface Protection {
  protect(text: string, key: Buffer, expiresAt?: number): string;
  /** The text, if `key` made this value and it has not expired. */
  open(value: string, key: Buffer): string | undefined;
}

const VERSION = "1";
const CIPHER = "aes-256-gcm";
const IV_BYTES = 12;
const TAG_BYTES = 16;
const FORMAT = /^(1\.(-?\d{0,16}))\.([\w-]*)\.([\w-]+)$/;

interface Parts {
  header: string;
  content: string;
  proof: string;
}

const headerFor = (expiresAt: number | undefined): string => `${VERSION}.${expiresAt ?? ""}`;

function unexpiredParts(value: string): Parts | undefined {
  const [, header, expiry, content, proof] = FORMAT.exec(value) ?? [];
  if (!header || (expiry && !(Number(expiry) > Date.now()))) return undefined;
  return { header, content: content!, proof: proof! };
}

const signatureOf = (text: string, key: Buffer): string => createHmac("sha256", key).update(text).digest("base64url");

/** Several spellings decode to the same bytes; only the one that we wrote is accepted. */
function decodeExactly(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, "base64url");
  return bytes.toString("base64url") === text ? bytes : undefined;
}

export const signing: Protection = {
  protect(text: string, key: Buffer, expiresAt?: number): string {
    const signed = `${headerFor(expiresAt)}.${Buffer.from(text).toString("base64url")}`;
    return `${signed}.${signatureOf(signed, key)}`;
  },

  open(value: string, key: Buffer): string | undefined {
    const parts = unexpiredParts(value);
    if (!parts) return undefined;
    const expected = Buffer.from(signatureOf(`${parts.header}.${parts.content}`, key));
    const given = Buffer.from(parts.proof);
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) return undefined;
    return Buffer.from(parts.content, "base64url").toString();
  },
};

export const encryption: Protection = {
  protect(text: string, key: Buffer, expiresAt?: number): string {
    const header = headerFor(expiresAt);
    const iv = fewRandomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, key, iv).setAAD(Buffer.from(header));
    const content = Buffer.concat([iv, cipher.update(text), cipher.final()]);
    return `${header}.${content.toString("base64url")}.${cipher.getAuthTag().toString("base64url")}`;
  },

  open(value: string, key: Buffer): string | undefined {
    const parts = unexpiredParts(value);
    if (!parts) return undefined;
    const content = decodeExactly(parts.content);
    const tag = decodeExactly(parts.proof);
    if (!content || content.length < IV_BYTES || tag?.length !== TAG_BYTES) return undefined;
    const decipher = createDecipheriv(CIPHER, key, content.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(parts.header)).setAuthTag(tag);
    try {
      return Buffer.concat([decipher.update(content.subarray(IV_BYTES)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  },
};

/** Tries each key, newest first. `isOutdated` says that an older secret made the value. */
export function openWithAny(
  protection: Protection,
  value: string,
  keys: Keys,
): { text: string; isOutdated: boolean } | undefined {
  for (const key of keys) {
    const text = protection.open(value, key);
    if (text !== undefined) return { text, isOutdated: key !== keys[0] };
  }
  return undefined;
}
