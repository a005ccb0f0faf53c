export * from "@millrace/live/public";
