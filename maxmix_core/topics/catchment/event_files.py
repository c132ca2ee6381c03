"""An event set as a file."""

from collections.abc import Callable

from maxmix_core.output.exports import csv_bytes
from maxmix_core.prediction.catchment.events import EventSet

EVENT_FORMATS: dict[str, Callable[[EventSet], bytes]] = {
    ".csv": lambda events: csv_bytes(events.to_frame()),
    ".parquet": lambda events: events.to_frame().to_parquet(index=False),
}
