import { createApp, defineRoutes, InvalidSignatureError } from "millrace";
import { afterEach, expect, it, vi } from "vitest";

const [OLD, NEW] = ["a1".repeat(32), "b2".repeat(32)];
const verifierOf = (secret: string | string[], name = "invitations") =>
  createApp({ routes: defineRoutes(() => {}), env: "test", logger: false, secret }).messageVerifier(name);

afterEach(() => void vi.useRealTimers());

it("gives back what a token holds, and fits in a path as it is", () => {
  const value = { teamId: 7, at: new Date(0), note: "ü/?#." };
  const token = verifierOf(OLD).generate(value);
  expect(token).toMatch(/^[\w~-]+$/);
  expect(verifierOf(OLD).verify(token)).toEqual(value);
});

it("opens a token only under its own name and purpose", () => {
  const token = verifierOf(OLD).generate(7, { purpose: "join" });
  expect(verifierOf(OLD).verified(token, { purpose: "join" })).toBe(7);
  expect(verifierOf(OLD).verified(token, { purpose: "leave" })).toBeUndefined();
  expect(verifierOf(OLD).verified(token)).toBeUndefined();
  expect(verifierOf(OLD, "other").verified(token, { purpose: "join" })).toBeUndefined();
});

it("lets a token expire", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const token = verifierOf(OLD).generate("x", { expiresIn: "15m" });
  vi.advanceTimersByTime(899_000);
  expect(verifierOf(OLD).verified(token)).toBe("x");
  vi.advanceTimersByTime(1000);
  expect(() => verifierOf(OLD).verify(token)).toThrow(InvalidSignatureError);
});

it("survives a rotation of the secret, until the old one is dropped", () => {
  const token = verifierOf(OLD).generate("x");
  expect(verifierOf([NEW, OLD]).verified(token)).toBe("x");
  expect(verifierOf(NEW).verified(token)).toBeUndefined();
  expect(verifierOf(NEW).verified(verifierOf([NEW, OLD]).generate("y"))).toBe("y");
});

it("refuses a token with any character changed, and what is no token", () => {
  const verifier = verifierOf(OLD);
  const token = verifier.generate("x", { expiresIn: "1h" });
  const changed = [...token].map((each, at) => token.slice(0, at) + (each === "9" ? "8" : "9") + token.slice(at + 1));
  const junk = [undefined, null, 7, [token], "", token.replaceAll("~", "."), "~".repeat(100_000)];
  expect([...changed, ...junk].filter((each) => verifier.verified(each) !== undefined)).toEqual([]);
});

it("refuses options and values that it cannot use", () => {
  const verifier = verifierOf(OLD);
  expect(() => verifier.generate(1, { expires: "1h" } as any)).toThrow(/expiresIn/);
  expect(() => verifier.generate(1, { expiresIn: "1h", expiresAt: new Date() })).toThrow(/not both/);
  expect(() => verifier.generate("x".repeat(9000))).toThrow(/8192/);
});
