"""The conventions of block models and project lists."""
