import { afterAll, beforeAll, describe, it } from "vitest";
import { serveConformanceApp } from "./app/app.js";
import { loadHttpCases, Visit } from "./http-cases.js";

describe("answers as Rails does", () => {
  let server: Awaited<ReturnType<typeof serveConformanceApp>>;

  beforeAll(async () => {
    server = await serveConformanceApp(0);
  });
  afterAll(() => server.close());

  for (const httpCase of loadHttpCases()) it(httpCase.id, () => new Visit(server.url).play(httpCase));
});
