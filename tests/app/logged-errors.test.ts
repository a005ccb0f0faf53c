import { DrizzleQueryError } from "drizzle-orm";
import { expect, it, onTestFinished, vi } from "vitest";
import { createLogger } from "../../packages/app/src/logging/create-logger.js";
import { readableLine } from "../../packages/app/src/logging/readable-lines.js";
import { startActions } from "../support/actions.js";

const VALUE = "wren@private.example";

function failedQuery() {
  const cause = Object.assign(new Error(`invalid input syntax for type integer: "${VALUE}"`), {
    severity: "ERROR",
    code: "22P02",
    detail: `Key (address)=(${VALUE}) already exists.`,
    where: `parameter $1 = '${VALUE}'`,
  });
  return new DrizzleQueryError("insert into users values ($1, $2)", [`a\n    at ${VALUE}`, VALUE], cause);
}

const refusedWrite = () =>
  Object.assign(new Error("READONLY replica"), { command: { name: "set", args: ["key", VALUE] } });
const throwing = (make: () => unknown) => () => Promise.reject(make());

it.each([
  ["a query", throwing(failedQuery), "insert into users"],
  [
    "a query in a template",
    (c) => c.render({ inline: "<%= fail() %>", locals: { fail: throwing(failedQuery) } }),
    "insert into",
  ],
  [
    "a wrapped query",
    throwing((cause = failedQuery()) => new Error(`Sign-up: ${cause.message}`, { cause })),
    "Sign-up",
  ],
  ["a list of failures", throwing(() => new AggregateError([failedQuery(), refusedWrite()])), "invalid input"],
  ["a Redis command", throwing(refusedWrite), "READONLY"],
])("logs the failure of %s without its values", async (_, action, kept) => {
  const { run, logs, requestLog, reported } = await startActions();
  await run(action);
  await requestLog();
  expect(JSON.stringify(logs)).toContain(kept);
  expect(JSON.stringify(logs)).not.toContain(VALUE);
  expect(reported).toHaveLength(1);
});

it("leaves the values out of the reason for a refusal, and the error itself as it was", async () => {
  const { run, requestLog } = await startActions({ errorStatuses: { DrizzleQueryError: 409 } });
  const { error } = await run(throwing(failedQuery));
  expect((await requestLog()).reason).toBe("Failed query: insert into users values ($1, $2)\nparams: [FILTERED]");
  expect(error!.message).toContain(VALUE);
});

it("writes readable lines to a terminal in production, with no values in what the app logs itself", () => {
  const { isTTY } = process.stdout;
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  process.stdout.isTTY = true;
  onTestFinished(() => {
    process.stdout.isTTY = isTTY;
  });
  const logger = createLogger(undefined, "production");
  const err = failedQuery();
  logger.error(err);
  logger.warn({ err }, `Could not save: ${err.message}`);
  const lines = write.mock.calls.map(([line]) => String(line));
  write.mockRestore();
  expect(lines).toEqual([expect.stringMatching(/^[^{]*Failed query/), expect.stringMatching(/^[^{]*Could not save/)]);
  expect(lines.join()).not.toContain(VALUE);
});

it("shows a request's queries, and each statement, in readable lines", () => {
  const readable = (line: object) => readableLine(JSON.stringify(line), false);
  const request = { level: 30, msg: "request", method: "GET", path: "/", status: 200, outcome: "complete", totalMs: 9 };
  expect(readable({ ...request, queries: 3, queryMs: 1.5 })).toBe("200 GET / 9 ms (3 queries, 1.5 ms)\n");
  expect(readable({ ...request, queries: 0, queryMs: 0 })).toBe("200 GET / 9 ms\n");
  expect(readable({ level: 20, msg: "query", sql: 'select "id"\n  from "posts"', ms: 0.4 })).toBe(
    '  sql 0.4 ms select "id" from "posts"\n',
  );
});
