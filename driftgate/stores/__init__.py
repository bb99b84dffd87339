"""Where records are kept: files here, databases in `sql`."""
