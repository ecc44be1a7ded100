"""Reads events from Kafka, and sends the outbox to it."""
