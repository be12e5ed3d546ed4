"""Files and other libraries' objects, in and out. docs/formats.md describes each."""
