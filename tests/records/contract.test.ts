import { describe } from "vitest";
import { associations } from "./contract/associations.js";
import { inAnApp } from "./contract/in-an-app.js";
import { queries } from "./contract/queries.js";
import { saving } from "./contract/saving.js";
import { transactions } from "./contract/transactions.js";
import { DIALECTS, openJournal } from "./databases.js";

describe.each(DIALECTS)("records on %s", async (dialect) => {
  const journal = await openJournal(dialect);
  for (const part of [saving, queries, associations, transactions, inAnApp]) describe(part.name, () => part(journal));
});
