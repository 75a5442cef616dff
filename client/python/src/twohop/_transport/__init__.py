"""Reaching the daemons: messages, channels, failover and reconnection."""
