"""Pictures of schedules, profiles and evaluations, as Matplotlib figures."""
