export * from "@millrace/mail/public";
