"""The one writer of each table. A service applies the rules inside a transaction."""
