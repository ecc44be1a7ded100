"""The process: store, Kafka, HTTP, scheduling, metrics and command line."""
