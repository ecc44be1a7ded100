// Saves a trip's manifest, from the daemon or from within a standalone file.

import { fetchManifest } from "./api.js";
import { notify } from "./notice.js";
import { state } from "./state.js";

const KEEP_FILE_MS = 60_000;

export async function downloadManifest(trip) {
  // The user's spreadsheet most likely writes numbers as the browser does.
  const decimalComma = (1.5).toLocaleString().includes(",");
  try {
    save(state.saved ? savedManifest(trip, decimalComma) : await fetchManifest(trip, decimalComma));
  } catch (error) {
    notify("bad", `The manifest could not be fetched: ${error.message}.`);
  }
}

function savedManifest(trip, decimalComma) {
  const { name, withDecimalComma, withDecimalPoint } = state.saved.manifests.find(
    (entry) => entry.trip === trip,
  );
  return new File([decimalComma ? withDecimalComma : withDecimalPoint], name, { type: "text/csv" });
}

function save(file) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_FILE_MS);
}
