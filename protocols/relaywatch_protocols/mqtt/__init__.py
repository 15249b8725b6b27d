"""MQTT: our topics and payloads, and a subscription that acknowledges only what has been stored."""
