// Runs in the browser, beside Turbo, and joins it through its events alone.
import "./visits/index.js";
import "./stream-source.js";
