"""The gr_indel command. Nothing in this package is a public Python interface."""
