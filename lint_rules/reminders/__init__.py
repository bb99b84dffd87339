"""The lint rules of the reminders contract."""
