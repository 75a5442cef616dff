"""What a real daemon cannot be made to do at will, from a stand-in."""

import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import twohop
from graphs import path
from twohop._transport import wire


@pytest.fixture
def stand_in(connect):
    """stand_in(ingest, **settings) gives a client of a server whose batches hold one edge."""
    server = grpc.server(ThreadPoolExecutor(4))

    def start(ingest, **settings):
        limits = {"max_batch_edges": 1, "max_message_bytes": 4096}
        stats = wire.message("StatsResponse")(graph_id=1, limits=limits, settings=settings)
        unary = grpc.unary_unary_rpc_method_handler
        calls = {
            "Stats": unary(lambda *_: stats.SerializeToString()),
            "Ingest": grpc.stream_stream_rpc_method_handler(ingest),
        }
        health = {"Check": unary(lambda *_: b"\x08\x02")}  # NOT_SERVING
        server.add_generic_rpc_handlers(
            [
                grpc.method_handlers_generic_handler("twohop.v1.GraphService", calls),
                grpc.method_handlers_generic_handler("grpc.health.v1.Health", health),
            ]
        )
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        return connect(f"127.0.0.1:{port}")

    yield start
    server.stop(None).wait()


def acknowledgement(inserted=1):
    fields = {"header": {"sequence": 5}, "counts": {"inserted": inserted}}
    return wire.message("IngestResponse")(**fields).SerializeToString()


@pytest.mark.parametrize(
    ("responses", "message"), [([], "ended the stream"), ([acknowledgement(0)], "acknowledged 0")]
)
def test_a_clean_end_or_a_short_count_is_no_success(stand_in, responses, message):
    def ingest(requests, _):
        next(requests)
        yield from responses

    with pytest.raises(twohop.TwohopError, match=message) as error:
        stand_in(ingest).ingest([(1, 2)])
    assert error.value.code == "INTERNAL"


def test_batches_go_without_waiting_for_acknowledgements(stand_in):
    def ingest(requests, context):
        watchdog = threading.Timer(30, context.cancel)
        watchdog.start()
        held = [next(requests) for _ in range(8)]
        watchdog.cancel()
        yield from (acknowledgement() for _ in held)

    assert stand_in(ingest).ingest(path(0, 8), settle=False).inserted == 8


def one_batch_a_stream(requests, context):
    for _ in requests:
        yield acknowledgement()
        context.abort(grpc.StatusCode.CANCELLED, "giving way")


def test_a_replica_on_kafka_may_trail(stand_in):
    replica = stand_in(one_batch_a_stream, kafka_topic="edges")
    assert replica.ingest(path(0, 3), settle=False).inserted == 3


def test_any_other_daemon_may_not_trail(stand_in):
    with pytest.raises(twohop.DataLossError):
        stand_in(one_batch_a_stream).ingest(path(0, 3))


def test_a_daemon_that_answers_but_does_not_serve_is_not_healthy(stand_in):
    assert stand_in(one_batch_a_stream).healthy() is False
