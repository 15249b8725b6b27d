"""What tests share: made-up records and logs, and real servers on loopback."""
