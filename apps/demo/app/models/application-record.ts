import { defineRecords } from "millrace/records";
import { db } from "../../db/index.js";

export const recordOf = defineRecords(db);
