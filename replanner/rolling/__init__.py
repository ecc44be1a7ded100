"""The rolling policy: events fold into state, state becomes a problem, and a plan becomes a document."""
