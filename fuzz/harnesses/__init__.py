"""Coverage-guided fuzzing of this project's own parsers: see docs/generating.md.

Each harness has `seeds()`, which our encoders make, and `check(data)`, which raises on a fault.
"""

NAMES = (
    "language",
    "documents",
    "deshaper",
    "jru",
    "text",
    "pcap",
    "ale",
    "safety",
    "scenario",
    "circuit",
    "tls",
    "sai",
    "stm",
)
