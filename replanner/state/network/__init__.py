"""Routes, installations and rates: as configured, as they have changed, and in the model's terms."""
