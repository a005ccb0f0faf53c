import "./environment.js";
import { closeDatabase, migrateDatabase } from "./index.js";

for (const name of await migrateDatabase()) console.log(`Applied ${name}.`);
await closeDatabase();
console.log("The database is up to date.");
