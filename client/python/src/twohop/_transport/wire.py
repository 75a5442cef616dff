"""The service's messages, from the descriptors that hatch_build.py compiles.

They live in a pool of their own, so a program may also load its own stubs of the same files.
"""

from functools import cache
from importlib.resources import files
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

_DESCRIPTORS = files("twohop._transport").joinpath("graph_service.binpb").read_bytes()
FILES = descriptor_pb2.FileDescriptorSet.FromString(_DESCRIPTORS).file

_POOL: Any = descriptor_pool.DescriptorPool()
for _file in FILES:
    _POOL.Add(_file)

# Any response with a list of results can be parsed as this, which leaves each in its wire form.
_file = descriptor_pb2.FileDescriptorProto(name="unparsed.proto", package="twohop.v1")
_file.message_type.add(name="UnparsedResults").field.add(
    name="results", number=2, type="TYPE_BYTES", label="LABEL_REPEATED"
)
_POOL.Add(_file)

SERVICE = next(each for file in FILES for each in file.service if each.name == "GraphService")


@cache
def message(name: str) -> Any:
    return message_factory.GetMessageClass(_POOL.FindMessageTypeByName(f"twohop.v1.{name}"))


def enum_number(enum: str, name: str) -> int:
    return int(_POOL.FindEnumTypeByName(f"twohop.v1.{enum}").values_by_name[name].number)


def enum_word(enum: str, prefix: str, number: int) -> str | None:
    """A value's name in lower case, without the prefix. It is None for zero or an unknown value."""
    value = _POOL.FindEnumTypeByName(f"twohop.v1.{enum}").values_by_number.get(number)
    return str(value.name).removeprefix(prefix).lower() if number and value else None


def stubs(channel: Any) -> dict[str, Any]:
    """The service's calls on a channel, by name."""
    calls = {}
    for method in SERVICE.method:
        request, response = (t.rpartition(".")[2] for t in (method.input_type, method.output_type))
        sides = (method.client_streaming, method.server_streaming)
        kind = "_".join("stream" if streaming else "unary" for streaming in sides)
        calls[method.name] = getattr(channel, kind)(
            f"/twohop.v1.GraphService/{method.name}",
            # Batches of changes are in their wire form already.
            request_serializer=None if sides[0] else message(request).SerializeToString,
            response_deserializer=message(response).FromString,
        )
    return calls
