"""A simulated substation. It imports nothing of Relaywatch, so the replay is judged against relays that are not it."""
