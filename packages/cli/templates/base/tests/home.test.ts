import { expect, test } from "vitest";
import { newVisitor } from "./visitor.js";

test("shows the home page", async () => {
  const visitor = await newVisitor();
  const page = await visitor.get("/");

  expect(page.status).toBe(200);
  expect(page.templates).toContain("home/index");
  expect(page.text).toContain("Your app is running.");
});
