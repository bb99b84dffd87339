"""The language server: the findings of `lint`, in an editor."""
