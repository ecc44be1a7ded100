"""Events in from Kafka, and the outbox out to it."""
