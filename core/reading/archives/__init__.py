"""The ionosonde archives' own formats, a module for each provider."""
