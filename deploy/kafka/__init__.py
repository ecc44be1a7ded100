"""A throwaway Apache Kafka on this machine, from its Maven artifacts. Needs only the standard library."""
