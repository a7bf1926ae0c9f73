"""What the radio can reach: an access point, DNS, NTP and an MQTT broker."""
