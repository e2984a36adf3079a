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
DATATYPE = re.compile("[rc]([iu]8|[iu]16|[fiu]32|f64)(_le|_be)?")


def pair_of(path: str) -> Optional[tuple[str, str]]:
    """The data and the metadata, given either, or their common name."""
    base, suffix = os.path.splitext(path)
    if suffix not in (DATA, META):
        base = path
    named = suffix == META or os.path.isfile(base + META) and not os.path.exists(base)
    return (base + DATA, base + META) if named else None


def pair_to_write(path: str) -> Optional[tuple[str, str]]:
    base, suffix = os.path.splitext(path)
    return (base + DATA, base + META) if suffix in (DATA, META) else None


def matches(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def read_data(chunks: Iterable[bytes], meta: IO[bytes]) -> Recording:
    text = meta.read(LONGEST_META)
    try:
        fields = json.loads(text.decode(encoding_of(text), "replace"))["global"]
        datatype = str(fields["core:datatype"])
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ValueError("its SigMF metadata must be JSON with a global core:datatype") from None
    if not DATATYPE.fullmatch(datatype) or fields.get("core:num_channels", 1) != 1:
        raise ValueError(f"it must be one channel of a SigMF datatype, not {datatype[:40]!r}")
    rate = fields.get("core:sample_rate")
    return Recording(f"SigMF, {datatype}", samples_in(chunks, datatype), datatype[0] == "c",
                     rate if isinstance(rate, (int, float)) else None)


def dtype_of(datatype: str) -> "numpy.dtype[Any]":
    """Of a real value, or of each part of a complex one."""
    name, _, order = datatype[1:].partition("_")
    return numpy.dtype(f"{'>' if order == 'be' else '<'}{name[0]}{int(name[1:]) // 8}")


def middle_of(dtype: "numpy.dtype[Any]") -> float:
    return float(numpy.iinfo(dtype).max) / 2 if dtype.kind == "u" else 0


def samples_in(chunks: Iterable[bytes], datatype: str) -> Iterator[Samples]:
    dtype, paired = dtype_of(datatype), datatype[0] == "c"
    for data in raw.in_whole_values(chunks, dtype.itemsize * (1 + paired)):
        values = raw.to_samples(numpy.frombuffer(data, dtype))
        if dtype.kind == "u":
            values -= middle_of(dtype)
        yield values.view(numpy.complex64) if paired else values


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


def metadata(datatype: str, sample_rate: Optional[float] = None) -> bytes:
    fields: dict[str, Any] = {"core:datatype": datatype, "core:version": "1.0.0"}
    if sample_rate:
        fields["core:sample_rate"] = sample_rate
    return json.dumps({"global": fields, "captures": [{"core:sample_start": 0}],
                       "annotations": []}).encode()


def write_archive(meta: bytes, data: Iterable[bytes], file: IO[bytes]) -> None:
    with tarfile.open(fileobj=file, mode="w") as archive:
        for suffix, chunks in ((META, iter([meta])), (DATA, iter(data))):
            with tempfile.TemporaryFile() as part:
                part.writelines(chunks)
                member = tarfile.TarInfo(f"stream/stream{suffix}")
                member.size = part.tell()
                part.seek(0)
                archive.addfile(member, part)


def write(blocks: Iterable[Samples], file: IO[bytes]) -> None:
    write_archive(metadata("rf32_le"), raw.write(blocks, raw.FORMATS["float32"]), file)
