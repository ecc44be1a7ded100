"""What survives a restart: events and their offsets, the plan, and the messages still to be sent."""
