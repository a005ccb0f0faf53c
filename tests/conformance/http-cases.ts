import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect } from "vitest";

/** One request and what Rails answered. `{{name}}` and `{{name|url}}` stand for values saved by earlier steps. */
interface Step {
  method: string;
  path: string;
  headers?: Record<string, string | null>;
  body?: string;
  bodyBase64?: string;
  save?: Record<string, string>;
  expect: Record<string, any>;
}

export interface HttpCase {
  id: string;
  steps: Step[];
}

interface Answer {
  status: number;
  headers: NodeJS.Dict<string[]>;
  body: Buffer;
}

export function loadHttpCases(): HttpCase[] {
  const folder = new URL("http/", import.meta.url);
  const lines = readdirSync(folder).flatMap((name) => readFileSync(new URL(name, folder), "utf8").split("\n"));
  return lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
}

/** A Set-Cookie line in a form that ignores the order and case of its attributes. */
function canonicalCookie(line: string) {
  const [pair, ...attributes] = line.split(/;\s*/);
  const lowered = attributes.map((each) => each.replace(/^samesite=.*|^[^=]+/i, (name) => name.toLowerCase()));
  return [pair, ...lowered.sort()].join("; ");
}

function isRemoval(line: string) {
  const maxAge = /;\s*max-age=(-?\d+)/i.exec(line)?.[1];
  if (maxAge !== undefined) return Number(maxAge) <= 0;
  return Date.parse(/;\s*expires=([^;]+)/i.exec(line)?.[1] ?? "") <= Date.now();
}

/** Plays one case against a server, as one visitor with cookies of their own. */
export class Visit {
  readonly #port: string;
  readonly #cookies = new Map<string, string>();
  readonly #saved: Record<string, string> = { run: `r${randomUUID().replaceAll("-", "")}` };

  constructor(url: string) {
    this.#port = new URL(url).port;
  }

  async play({ steps }: HttpCase) {
    expect(steps.length).toBeGreaterThan(0);
    for (const [index, step] of steps.entries()) {
      const answer = await this.#ask(step);
      for (const [kind, wanted] of Object.entries(step.expect)) {
        this.#check(kind, wanted, answer, `${kind} of step ${index + 1}, ${step.method} ${step.path}`);
      }
      for (const [name, source] of Object.entries(step.save ?? {})) {
        const header = answer.headers[source.slice("header:".length).toLowerCase()];
        this.#saved[name] = source === "body" ? answer.body.toString() : header!.join(", ");
      }
    }
  }

  #value(name: string) {
    expect(this.#saved).toHaveProperty(name);
    return this.#saved[name]!;
  }

  #expand(text: string) {
    return text.replace(/{{(\w+)(\|url)?}}/g, (_, name, url) => (url ? encodeURIComponent : String)(this.#value(name)));
  }

  async #ask(step: Step): Promise<Answer> {
    const body = step.bodyBase64 ? Buffer.from(step.bodyBase64, "base64") : Buffer.from(this.#expand(step.body ?? ""));
    const outgoing = request({
      host: "127.0.0.1",
      port: this.#port,
      agent: false,
      method: step.method,
      path: this.#expand(step.path),
    });
    outgoing.setHeader("host", "app.example.com");
    if (this.#cookies.size > 0) outgoing.setHeader("cookie", [...this.#cookies.values()].join("; "));
    if (body.length > 0 || !/^(GET|HEAD)$/.test(step.method)) outgoing.setHeader("content-length", body.length);
    for (const [name, value] of Object.entries(step.headers ?? {})) {
      if (value === null) outgoing.removeHeader(name);
      else outgoing.setHeader(name, this.#expand(value));
    }

    const [incoming] = (await once(outgoing.end(body), "response")) as [IncomingMessage];
    for (const line of incoming.headers["set-cookie"] ?? []) {
      const name = line.slice(0, line.indexOf("="));
      if (isRemoval(line)) this.#cookies.delete(name);
      else this.#cookies.set(name, line.split(";")[0]!);
    }
    return { status: incoming.statusCode!, headers: incoming.headersDistinct, body: await buffer(incoming) };
  }

  #check(kind: string, wanted: any, { status, headers, body }: Answer, where: string) {
    switch (kind) {
      case "status":
        return expect(status, where).toBe(wanted);
      case "body":
        return expect(body.toString(), where).toBe(wanted);
      case "bodyBase64":
        return expect(body.toString("base64"), where).toBe(wanted);
      case "json":
        return expect(JSON.parse(body.toString()), where).toEqual(wanted);
      case "sameAs":
        return expect(body.toString(), where).toBe(this.#value(wanted));
      case "differsFrom":
        return expect(body.toString(), where).not.toBe(this.#value(wanted));
      case "headers":
        for (const [name, value] of Object.entries<string | null>(wanted)) {
          const lines = headers[name.toLowerCase()];
          if (name.toLowerCase() !== "set-cookie") expect(lines?.join(", ") ?? null, `${name} in ${where}`).toBe(value);
          else
            expect(lines?.map(canonicalCookie).sort(), where).toEqual(value?.split("\n").map(canonicalCookie).sort());
        }
        return;
      default:
        throw new Error(`Unknown expectation: ${where}`);
    }
  }
}
