"""Reading and writing instances, ports and schedules."""
