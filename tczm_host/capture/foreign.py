"""Files that are not read: what each one is, and the export to use in its place."""

import zipfile
from pathlib import Path

from ..errors import UserError

_DSVIEW = "a DSView session. In DSView, use File > Export, as VCD or CSV"
_WAVEFORMS = "a WaveForms file. In WaveForms, use File > Export, with Raw Data as CSV"
_SALEAE = "Saleae Logic's own format. In Logic, export raw data as CSV"
_SCOPE = "a scope's binary waveform. On the scope, save it as CSV"
_SHEET = "a spreadsheet. Save it as CSV"
_PICTURE = "a picture. Save the samples themselves, as CSV"
_BY_MEMBER = {
    "header": _DSVIEW,
    "meta.json": _SALEAE,
    "xl/workbook.xml": _SHEET,
    "content.xml": _SHEET,
}
_BY_START = {
    b"<SALEAE>": _SALEAE,
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"\xd0\xcf\x11\xe0": _SHEET,
    b"\x1f\x8b": "packed with gzip. Unpack it first",
}
_BY_SUFFIX = {
    ".dsl": _DSVIEW,
    ".dwf": _WAVEFORMS,
    ".sal": _SALEAE,
    ".logicdata": _SALEAE,
    ".wfm": _SCOPE,
    ".trc": _SCOPE,
    ".bmp": _PICTURE,
    ".fst": "an FST dump. Convert it with fst2vcd",
}


def _by_suffix(path: Path) -> list[str]:
    return [what for suffix, what in _BY_SUFFIX.items() if path.suffix.lower().startswith(suffix)]


def refuse_foreign(path: Path, start: bytes) -> None:
    """Call it on a file that was not understood. Raises if it is of a known kind."""
    members: list[str] = []
    if zipfile.is_zipfile(path):
        try:
            with zipfile.ZipFile(path) as archive:
                members = archive.namelist()
        except zipfile.BadZipFile:
            pass
    kinds = [what for member, what in _BY_MEMBER.items() if member in members] + _by_suffix(path)
    kinds += [what for magic, what in _BY_START.items() if start.startswith(magic)]
    if kinds:
        raise UserError(f"It is {kinds[0]}")
