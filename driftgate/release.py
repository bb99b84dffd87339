"""Which release this is. The package's metadata is built from it, and takes longer to read."""

VERSION = "1.1.0"
