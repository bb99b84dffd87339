"""Mutation testing of the reference's rules, with the contract suites as the only killer."""
