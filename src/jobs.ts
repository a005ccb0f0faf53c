export * from "@millrace/jobs/public";
