"""The fixed ladder of tasks that papers report on."""
