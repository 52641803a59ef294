"""Policies, their evaluation, and the schedule checker."""
