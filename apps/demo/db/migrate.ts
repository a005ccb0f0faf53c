import { closeDatabase, migrateDatabase } from "./index.js";
import { seedOnce } from "./seeds.js";

await migrateDatabase();
await seedOnce();
await closeDatabase();
