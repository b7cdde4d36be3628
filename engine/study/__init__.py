"""The study document: what it holds, its scenarios, and its file."""
