"""Read and write model files. book/audit.md has the format."""

from seirlib.io.model_file.entries import FORMAT, LIMITS, MAX_BYTES
from seirlib.io.model_file.reading import manuscript_of, read_manuscript
from seirlib.io.model_file.writing import to_toml

__all__ = ["FORMAT", "LIMITS", "MAX_BYTES", "manuscript_of", "read_manuscript", "to_toml"]
