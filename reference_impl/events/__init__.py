"""The events contract: events, their activities and their signals."""
