"""From whatever files the user has to a Network."""

from collections.abc import Mapping, Sequence

from maxmix_core.data.errors import InputError
from maxmix_core.data.network import Network
from maxmix_core.data.wording import listed
from maxmix_core.readers.account import Account
from maxmix_core.readers.files import Files, Gatherer
from maxmix_core.readers.formats import check_named_columns, read_contents
from maxmix_core.readers.headings import unit_named
from maxmix_core.readers.options import Options
from maxmix_core.readers.records import Contents
from maxmix_core.readers.series import align_maxima, common_unit, join_records
from maxmix_core.readers.stations import join_places


class IncompleteError(InputError):
    """The files are sound, but there are no series among them yet."""


def read_network(
    files: Files,
    stations: Files | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    date_order: str | None = None,
    missing: Sequence[str | float] = (),
    decimal: str | None = None,
    unit: str | None = None,
    epsg: int | None = None,
    sum_to_days: bool = False,
    encoding: str | None = None,
) -> Network:
    """Read station series and their coordinates from tables, map layers or agency files.

    Layouts are worked out from the files. The keywords correct that, and settle what the files
    leave open; an `InputError` says when one is needed. docs/data-formats.md shows each layout.

    Parameters
    ----------
    files
        A path, or several: files, folders or archives. Files in memory are `(name, bytes)` pairs
        or open binary files. The coordinates may be in any of them.
    stations
        Files with the coordinates, which then outrank any in `files`.
    columns
        Headings by role, such as `{"value": "RR"}`. The roles are station, date, value, year,
        month, day, hour, name, lon, lat, x and y.
    ignore
        Headings of columns to leave out.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 01/02/03.
    missing
        Codes for a missing value, beside the usual ones.
    decimal
        "." or ",", for numbers such as 1,234.
    unit
        Of the values. It labels them, and does not rescale them.
    epsg
        The code of projected coordinates, to turn them into longitude and latitude.
    sum_to_days
        Add up sub-daily values. A day with a gap is missing.
    encoding
        Of text files that are not Unicode.
    """
    options = Options(
        columns or {}, ignore, date_order, missing, decimal, unit, epsg, sum_to_days, encoding
    )
    return read_with_account(files, stations, options, Account())


def read_with_account(
    files: Files, stations: Files | None, options: Options, account: Account
) -> Network:
    """`read_network`, leaving in `account` what was decided, even if it fails."""
    gatherer = Gatherer()
    data = gatherer.gather(files)
    listing = [] if stations is None else gatherer.gather(stations)
    if not data:
        raise InputError("There are no files to read. Give a table of station series.")
    names = listed((file.name for file in data), 3)
    try:
        contents = read_contents(data, listing, options, account)
    except InputError:
        if len(data) + len(listing) <= len(account.previews):
            check_named_columns(options, account)  # a misspelled choice may be the cause
        raise
    del data
    check_named_columns(options, account)
    if not contents.records:
        problem = (
            f"There are no series in {names}. Add a table with a column of dates and the "
            "stations' values."
        )
        raise (IncompleteError if contents.places else InputError)(
            " ".join([problem, *account.notes[:3]])
        )
    if listing and not contents.places:
        raise InputError(
            f"There are no coordinates in {listed(file.name for file in listing)}. It needs "
            "columns id, lon and lat (or id, x and y)."
        )
    return assemble(contents, options, account)


def assemble(contents: Contents, options: Options, account: Account) -> Network:
    """Make one network of the records and places from any readers."""
    source = listed(dict.fromkeys(record.source for record in contents.records), 2)
    records, unit = common_unit(contents.records, source, account)
    if options.unit and unit and unit != (unit_named(options.unit) or options.unit):
        account.warn(source, f"the format fixes the unit as {unit}, so {options.unit} was not used")
    series = join_records(align_maxima(records, source, account), source, account)
    table, spelling = join_places(list(series.columns), contents.places, account)
    truth = next((each for each in contents.truths if each.stations >= set(series)), None)
    return Network.from_frames(
        series.set_axis([spelling.get(station, station) for station in series], axis=1),
        table,
        unit=unit or (truth.unit if truth else ""),
        truth=truth.model if truth else None,
        source=source,
        stations_source=listed(dict.fromkeys(places.source for places in contents.places), 2),
        notes=account.notes,
    )
