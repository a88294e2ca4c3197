"""Street maps and their coordinates."""
