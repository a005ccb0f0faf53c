export * from "@millrace/app/testing";
