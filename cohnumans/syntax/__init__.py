"""The one grammar for formulas, names, fields and relations. Text is parsed, and never evaluated as code."""
