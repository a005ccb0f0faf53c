import { createTestClient } from "millrace/testing";
import { expect, test } from "vitest";
import app from "../config/app.js";

test("shows the home page", async () => {
  const page = await createTestClient(app).get("/");

  expect(page.status).toBe(200);
  expect(page.templates).toContain("home/index");
  expect(page.text).toContain("Your app is running.");
});
