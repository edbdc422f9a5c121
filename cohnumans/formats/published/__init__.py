"""The formats in which the field publishes its schemes."""
