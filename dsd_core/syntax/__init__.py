"""Text to trees and back, and the conditions that make a tree a program."""
