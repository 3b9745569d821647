"""Campaigns: bring a target into each state, inject, judge its replies, and keep the findings."""
