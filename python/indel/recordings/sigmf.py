"""SigMF: a .sigmf-data file beside its .sigmf-meta, or both in a .sigmf archive."""

import io
import json
import os
import re
import tarfile
import tempfile
from typing import IO, Any, Iterable, Iterator, Optional

import numpy

from ..text import encoding_of
from . import raw
from .raw import Samples
from .source import Recording

DATA, META = ".sigmf-data", ".sigmf-meta"
LONGEST_META = 1 << 26


def pair_of(path: str) -> Optional[tuple[str, str]]:
    """The data and the metadata, given either, or their common name."""
    base, suffix = os.path.splitext(path)
    if suffix not in (DATA, META):
        base = path
    named = suffix == META or os.path.isfile(base + META) and not os.path.exists(base)
    return (base + DATA, base + META) if named else None


def matches(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def read_data(chunks: Iterable[bytes], meta: IO[bytes]) -> Recording:
    text = meta.read(LONGEST_META)
    try:
        fields = json.loads(text.decode(encoding_of(text), "replace"))["global"]
        datatype = str(fields["core:datatype"])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ValueError("its SigMF metadata must be JSON with a global core:datatype") from None
    parts = re.fullmatch("([rc])([iu]8|[iu]16|[fiu]32|f64)(_le|_be)?", datatype)
    if not parts or fields.get("core:num_channels", 1) != 1:
        raise ValueError(f"it must be one channel of a SigMF datatype, not {datatype[:40]!r}")
    dtype = numpy.dtype(f"{'>' if parts[3] == '_be' else '<'}{parts[2][0]}{int(parts[2][1:]) // 8}")
    paired = parts[1] == "c"

    def blocks() -> Iterator[Samples]:
        for data in raw.in_whole_values(chunks, dtype.itemsize * (1 + paired)):
            values = raw.to_samples(numpy.frombuffer(data, dtype))
            yield values.view(numpy.complex64) if paired else values

    return Recording(f"SigMF, {datatype}", blocks())


def chunks_in(file: Any) -> Iterator[bytes]:
    try:
        while chunk := file.read(1 << 16):
            yield chunk
    except tarfile.ReadError:  # cut short, which the stream will show
        return


def read(source: Any) -> Recording:
    """An archive. Data that comes before its metadata waits in a temporary file."""
    found: dict[str, Any] = {}
    try:
        archive = tarfile.open(fileobj=source, mode="r|")
        for member in archive:
            suffix = os.path.splitext(member.name)[1]
            file = archive.extractfile(member) if member.isfile() else None
            if file and suffix == META:
                found[META] = io.BytesIO(file.read(LONGEST_META))
            elif file and suffix == DATA and META in found:
                found[DATA] = file
            elif file and suffix == DATA:
                found[DATA] = tempfile.TemporaryFile()
                found[DATA].writelines(chunks_in(file))
                found[DATA].seek(0)
            if len(found) == 2:
                return read_data(chunks_in(found[DATA]), found[META])
    except tarfile.TarError as error:
        raise ValueError(f"its archive is damaged or cut short: {error}") from None
    raise ValueError(f"a SigMF archive must hold a {DATA} file and a {META} file")


def write(blocks: Iterable[Samples], file: IO[bytes]) -> None:
    meta = {"global": {"core:datatype": "rf32_le", "core:version": "1.0.0"},
            "captures": [{"core:sample_start": 0}], "annotations": []}
    with tarfile.open(fileobj=file, mode="w") as archive:
        for suffix, chunks in ((META, iter([json.dumps(meta).encode()])),
                               (DATA, raw.write(blocks, raw.FORMATS["float32"]))):
            with tempfile.TemporaryFile() as part:
                part.writelines(chunks)
                member = tarfile.TarInfo(f"stream/stream{suffix}")
                member.size = part.tell()
                part.seek(0)
                archive.addfile(member, part)
