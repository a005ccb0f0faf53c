export * from "@millrace/app/opentelemetry";
