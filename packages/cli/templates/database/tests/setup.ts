import { afterAll, beforeAll, beforeEach } from "vitest";
import "../config/app.js";
import { database } from "../db/index.js";

beforeAll(database.migrate);
beforeEach(database.truncateAll);
afterAll(database.close);
