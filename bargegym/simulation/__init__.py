"""The event-driven simulator: terminal agents, barge agents and the exchange between them."""
