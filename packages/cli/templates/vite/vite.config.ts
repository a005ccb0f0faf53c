import { defineConfig } from "vite";

// Millrace sets the entries, the output and the dev server. Add plugins here.
export default defineConfig({ plugins: [] });
