"""The part of Sparkplug B's protobuf message that is read here. Other fields are passed over."""

from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.message import DecodeError

from relaywatch_protocols.errors import InputError

REBIRTH = "Node Control/Rebirth"
_BOOLEAN = 11
_SIGNED_BITS = {1: 8, 2: 16, 3: 32, 4: 64}
_VALUES = {
    "int_value": (10, "uint32"),
    "long_value": (11, "uint64"),
    "float_value": (12, "float"),
    "double_value": (13, "double"),
    "boolean_value": (14, "bool"),
    "string_value": (15, "bytes"),
    "bytes_value": (16, "bytes"),
}
# Each field's number and type; a star repeats it. Text is read as bytes, since not every device writes valid UTF-8.
_MESSAGES = {
    "Payload": {"timestamp": (1, "uint64"), "metrics": (2, "*Metric"), "seq": (3, "uint64")},
    "Metric": {
        "name": (1, "bytes"),
        "alias": (2, "uint64"),
        "timestamp": (3, "uint64"),
        "datatype": (4, "uint32"),
        "is_historical": (5, "bool"),
        "is_null": (7, "bool"),
        "metadata": (8, "MetaData"),
        "properties": (9, "PropertySet"),
        **_VALUES,
    },
    "MetaData": {
        "is_multi_part": (1, "bool"),
        "size": (3, "uint64"),
        "seq": (4, "uint64"),
        "file_name": (5, "bytes"),
        "md5": (7, "bytes"),
    },
    "PropertySet": {"keys": (1, "*bytes"), "values": (2, "*PropertyValue")},
    "PropertyValue": {"int_value": (3, "uint32"), "long_value": (4, "uint64")},
}
_QUALITIES = {192: None, 500: "stale"}


def _payload_class() -> Any:
    kinds = descriptor_pb2.FieldDescriptorProto
    file = descriptor_pb2.FileDescriptorProto(name="sparkplug.proto", package="sparkplug")
    for name, fields in _MESSAGES.items():
        message = file.message_type.add(name=name)
        for field_name, (number, kind) in fields.items():
            label = kinds.LABEL_REPEATED if kind[0] == "*" else kinds.LABEL_OPTIONAL
            field = message.field.add(name=field_name, number=number, label=label)
            if (kind := kind.lstrip("*")) in _MESSAGES:
                field.type, field.type_name = kinds.TYPE_MESSAGE, f".sparkplug.{kind}"
            else:
                field.type = getattr(kinds, f"TYPE_{kind.upper()}")
    pool: Any = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("sparkplug.Payload"))


_Payload = _payload_class()


def parse_payload(data: bytes) -> Any:
    try:
        return _Payload.FromString(data)
    except DecodeError:
        raise InputError("the payload is not a Sparkplug B protobuf message") from None


def rebirth_request(time_ms: int) -> bytes:
    """The only command that Relaywatch can publish."""
    metric = {"name": REBIRTH.encode(), "timestamp": time_ms, "datatype": _BOOLEAN, "boolean_value": True}
    return bytes(_Payload(timestamp=time_ms, metrics=[metric]).SerializeToString())


def value_of(metric: Any, datatype: int) -> object:
    """Signed integers travel in the unsigned fields, at any width."""
    field = next((name for name in _VALUES if metric.HasField(name)), None)
    if field is None or metric.is_null:
        return None
    value = getattr(metric, field)
    if field == "string_value":
        return value.decode(errors="replace")
    if (bits := _SIGNED_BITS.get(datatype)) and field in ("int_value", "long_value"):
        return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)
    return value


def quality_of(metric: Any) -> str | None:
    """None where it is good."""
    for key, value in zip(metric.properties.keys, metric.properties.values, strict=False):
        if key == b"Quality":
            return _QUALITIES.get(value.int_value or value.long_value, "bad")
    return "bad" if metric.is_null else None
