"""Campaigns and mutant runs, turned into tables, charts and pages."""
