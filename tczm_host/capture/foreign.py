"""Files that are not read: what each one is, and the export to use in its place."""

import re
from pathlib import Path

from ..errors import UserError

# Each is known by its suffix, or by its first bytes. A zip lists its members in its last bytes.
_KINDS = (
    ("dsl", rb"^PK.*\0header", "a DSView session. Use File > Export, as VCD or CSV"),
    ("dwf.*", None, "a WaveForms file. Use File > Export, with Raw Data as CSV"),
    ("sal|logicdata", rb"^<SALEAE>|^PK.*meta\.json", "a Saleae file. In Logic, export raw data"),
    ("wfm|trc", None, "a scope's binary waveform. On the scope, save it as CSV"),
    ("xlsx?", rb"^\xd0\xcf\x11|^PK.*(workbook|content)\.xml", "a spreadsheet. Save it as CSV"),
    ("bmp", rb"^\x89PNG|^\xff\xd8\xff", "a picture. Save the samples themselves, as CSV"),
    ("np[yz]", rb"^\x93NUMPY", "a binary NumPy array. Save it with numpy.savetxt"),
    ("qraw", rb"^T\0?i.*P\0?l\0?o\0?t\0?n", "SPICE's raw output. Export the trace as text"),
    ("gz", rb"^\x1f\x8b", "packed with gzip. Unpack it first"),
    ("fst", None, "an FST dump. Convert it with fst2vcd"),
)


def refuse_foreign(path: Path) -> None:
    """Call it on a file that was not understood. Raises if it is of a known kind."""
    with path.open("rb") as file:
        ends = file.read(500)
        file.seek(max(path.stat().st_size - (1 << 20), 0))
        ends += file.read() if ends.startswith(b"PK") else b""
    for suffix, mark, what in _KINDS:
        if re.fullmatch(suffix, path.suffix[1:], re.I) or (mark and re.match(mark, ends, re.S)):
            raise UserError(f"It is {what}")
