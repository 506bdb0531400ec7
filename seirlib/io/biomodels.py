"""The BioModels files that the book audits: found or downloaded, and checked before every use.

BioModels gives its models under CC0. Cite the paper that a model comes from.
"""

import hashlib
import json
import os
import warnings
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

from seirlib.errors import DataUnavailable, DataWarning
from seirlib.io.cases.jhu import TIMEOUT, FailedCheck
from seirlib.io.sbml.document import MAX_BYTES
from seirlib.io.text_files import read_at_most

# Curators revise their files, so this is one commit of a mirror, and not BioModels' latest.
ADDRESS = (
    "https://raw.githubusercontent.com/sys-bio/BiomodelsStore/"
    "7736494383c9226a508072b0ece28ec61c8a8cd8/biomodels/"
)


class Entry(NamedTuple):
    """A file's name at the mirror, and the digest of its model."""

    name: str
    digest: str


FILES = {
    "BIOMD0000000955": Entry(
        "Giordano2020.xml", "7fb46a22b18aae53c5d896f45e0488f9d3e0b39047fc98fa40479beb65d18bd6"
    ),
}

# These describe a model or draw it, and change none of its results.
_REMARKS = {"notes", "annotation", "listOfLayouts"}


class _Outline:
    """The elements, attributes and text of an XML file, without its remarks or its spacing."""

    def __init__(self, text: str) -> None:
        self.parts: list[object] = []
        self.text = ""
        self.depth_in_remark = 0
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartDoctypeDeclHandler = self.doctype  # entities can be declared nowhere else
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.characters
        parser.Parse(text, True)

    def doctype(self, *_: Any) -> None:
        raise expat.ExpatError("SBML has no DOCTYPE")

    def characters(self, text: str) -> None:
        if not self.depth_in_remark:
            self.text += text

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth_in_remark or name.rpartition(" ")[2] in _REMARKS:
            self.depth_in_remark += 1
        else:
            attributes.pop("metaid", None)  # only annotations refer to it
            self.parts.append((self.text.strip(), name, sorted(attributes.items())))
            self.text = ""

    def end(self, _: str) -> None:
        if self.depth_in_remark:
            self.depth_in_remark -= 1
        else:
            self.parts.append(self.text.strip())
            self.text = ""


def _digest(path: Path) -> str:
    """A fingerprint of the model. Copies differ in line ends, encoding and annotation."""
    content = read_at_most(path, MAX_BYTES, f"it is over {MAX_BYTES:,} bytes")
    try:
        # XML, like JSON, starts with an ASCII character, which gives its encoding away.
        outline = _Outline(content.decode(json.detect_encoding(content), "replace"))
    except expat.ExpatError:
        raise ValueError("it is cut short, or is not SBML") from None
    return hashlib.sha256(json.dumps(outline.parts).encode()).hexdigest()


def _check(path: Path, model: str) -> None:
    """Raise OSError if the file cannot be read, and FailedCheck if it holds something else."""
    try:
        if _digest(path) != FILES[model].digest:
            raise ValueError("it does not hold the model that the book audits")
    except ValueError as error:
        raise FailedCheck(str(error), f"{model}.xml failed its check: {error}") from None


def _faults(folder: Path) -> dict[str, Exception]:
    """What is wrong with each of the folder's files that cannot be used."""
    faults: dict[str, Exception] = {}
    for model in FILES:
        try:
            _check(folder / f"{model}.xml", model)
        except (OSError, FailedCheck) as error:
            faults[model] = error
    return faults


def _address(model: str) -> str:
    return f"{ADDRESS}{model}/{FILES[model].name}"


def _download(cache: Path, model: str) -> None:
    import pooch

    def download_and_check(url: str, draft: str, registry: Any) -> None:
        # pooch moves the draft into the cache only if this returns.
        pooch.HTTPDownloader(timeout=TIMEOUT)(url, draft, registry)
        _check(Path(draft), model)

    name = f"{model}.xml"
    (cache / name).unlink(missing_ok=True)
    store = pooch.create(cache, "", registry={name: None}, urls={name: _address(model)})
    store.fetch(name, downloader=download_and_check)


def _said(context: object, error: Exception) -> str:
    return f"{context}: {getattr(error, 'strerror', None) or error}"


def _unavailable(model: str, reasons: list[tuple[object, Exception]]) -> DataUnavailable:
    """The error that lists what went wrong, and says how to supply the file by hand."""
    message = (
        f"The BioModels file {model} is not available.\n"
        + "".join(f"- {_said(*reason)}\n" for reason in reasons)
        + f"To supply it, save {_address(model)} as {model}.xml, and set the environment "
        "variable SEIRLIB_SBML to its folder."
    )
    failed = [error.fault for _, error in reasons if isinstance(error, FailedCheck)]
    return FailedCheck(message, failed[-1]) if failed else DataUnavailable(message)


def locate() -> Path:
    """The folder that holds the checked files: SEIRLIB_SBML or its biomodels/, or else the cache.

    Whatever the cache lacks is downloaded, unless SEIRLIB_OFFLINE=1. The first failure raises
    DataUnavailable, with no second attempt. Nothing in SEIRLIB_SBML is ever changed.
    """
    reasons: list[tuple[object, Exception]] = []
    if chosen := os.environ.get("SEIRLIB_SBML"):
        top = Path(os.path.expanduser(chosen))
        for folder in [top / "biomodels", top] if os.path.isdir(top / "biomodels") else [top]:
            if not (faults := _faults(folder)):
                return folder
            reasons += [(folder / f"{model}.xml", error) for model, error in faults.items()]

    import pooch

    cache = Path(os.path.expanduser(os.environ.get("SEIRLIB_CACHE") or pooch.os_cache("seirlib")))
    for model, fault in _faults(cache).items():
        if os.environ.get("SEIRLIB_OFFLINE", "") not in ("", "0"):
            forbidden = "No download was tried", ValueError("SEIRLIB_OFFLINE forbids it")
            raise _unavailable(model, [*reasons, (cache / f"{model}.xml", fault), forbidden])
        try:
            _download(cache, model)
        except (OSError, FailedCheck) as error:  # the errors of requests are OSErrors
            raise _unavailable(model, [*reasons, ("The download failed", error)]) from None
    if reasons:
        message = f"Using the cache, since SEIRLIB_SBML cannot be used. {_said(*reasons[0])}."
        warnings.warn(message, DataWarning, stacklevel=2)
    return cache


def fetch(model: str) -> Path:
    """The checked copy of a BioModels file that the book audits, ready for `read_sbml`.

    Parameters
    ----------
    model : str
        The model's identifier at BioModels. The book uses "BIOMD0000000955".

    Returns
    -------
    pathlib.Path
        The file, in the folder that `locate` finds. The first call may download it.

    Raises
    ------
    DataUnavailable
        If a sound copy is not on this computer and cannot be downloaded.
    ValueError
        If the book does not use that model.

    Examples
    --------
    >>> from seirlib.io import biomodels
    >>> biomodels.fetch("BIOMD0000000955").name  # doctest: +SKIP
    'BIOMD0000000955.xml'
    >>> biomodels.fetch("BIOMD0000000001")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
        ...
    ValueError: Only BIOMD0000000955 can be fetched, not 'BIOMD0000000001'. Download ...
    """
    if not isinstance(model, str) or model not in FILES:
        raise ValueError(
            f"Only {', '.join(FILES)} can be fetched, not {model!r}. Download any other model "
            "from BioModels, and give its path to read_sbml."
        )
    return locate() / f"{model}.xml"
