import "@millrace/client";
