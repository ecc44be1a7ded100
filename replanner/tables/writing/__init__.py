"""Tables for a spreadsheet: a plan with its manifests, and the example that `psvplan init` writes."""
