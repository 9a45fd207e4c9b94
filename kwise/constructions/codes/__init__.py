"""Families of linear codes, and searches for single codes that do as well."""
