"""JSON exports, read as a stream and rewritten in place."""
