import { createTestClient, type TestClient } from "millrace/testing";
import app from "../config/app.js";

/** A browser for one test. */
export async function newVisitor(): Promise<TestClient> {
  return createTestClient(app);
}
