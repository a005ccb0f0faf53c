export * from "@millrace/storage/public";
