"""Minimum and maximum arborescences, branchings, disjoint arborescences and parse trees."""
