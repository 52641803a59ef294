"""The terminal agent (§7). It plans on its working clock, on which closures do not exist."""
