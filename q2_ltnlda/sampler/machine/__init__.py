"""Cores, jobs and memory."""
