"""The barge agent (§6): rotation planners that see only the request and its profiles."""
