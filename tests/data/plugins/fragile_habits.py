"""Tests edit a copy of this, as a user would edit a checker."""

SOUND = "sound"
