"""What a port is: terminals, vessels, instances, schedules and their KPIs. Plain data, no simulation."""
