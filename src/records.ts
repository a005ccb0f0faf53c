export * from "@millrace/records/public";
