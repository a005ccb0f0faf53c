export * from "@millrace/view/public";
