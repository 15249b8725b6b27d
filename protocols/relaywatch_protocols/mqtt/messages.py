"""Every kind of message that one site receives."""

from paho.mqtt.client import topic_matches_sub

from relaywatch_analysis.model.site import Site
from relaywatch_protocols.harvest import Cursor, Harvest
from relaywatch_protocols.mqtt.gateway import Gateway
from relaywatch_protocols.mqtt.payloads import EventReader, decode_message, topics_of
from relaywatch_protocols.mqtt.sparkplug import Sparkplug


class SiteMessages:
    def __init__(self, site: Site, cursors: dict[str, Cursor]) -> None:
        self._site, self._prefix = site, f"relaywatch/{site.site}/"
        self._events = EventReader(site)
        self.sparkplug = {link.group: Sparkplug(site, link, cursors) for link in site.sparkplug}
        self._gateways = [(link.topic, Gateway(site, link, cursors)) for link in site.gateways]
        self.topics = [*topics_of(site), *(t for each in self.sparkplug.values() for t in each.topics)]
        self.topics += [topic for topic, _ in self._gateways]

    def decode(
        self, topic: str, payload: bytes, received_ns: int, *, again: bool = False, repeat: bool = False
    ) -> Harvest | None:
        """None for a topic that is not this site's. A person tries a message `again`; a broker may `repeat` one."""
        if topic.startswith(self._prefix) and topic.count("/") == 3:
            return decode_message(topic, payload, received_ns, self._site, self._events)
        levels = topic.split("/")
        if levels[0] == "spBv1.0" and len(levels) > 3 and (group := self.sparkplug.get(levels[1])):
            return group.decode(topic, payload, received_ns, again=again)
        gateway = next((each for wanted, each in self._gateways if topic_matches_sub(wanted, topic)), None)
        return gateway.decode(topic, payload, received_ns, repeat=again or repeat) if gateway else None
