"""Real daemons, a real Apache Kafka and a real database, made to fail while events flow."""
