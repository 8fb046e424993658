"""Check the tables, trees and metadata that users bring."""
