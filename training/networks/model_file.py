"""Writes a model as the product reads it: safetensors, with Kindred's metadata."""

import json
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path

from torch import Tensor

VERSION = 1


def write_model(
    path: Path, method: str, tensors: Mapping[str, Tensor], settings: Mapping[str, object]
) -> None:
    header: dict[str, object] = {}
    data = b""
    for name, tensor in tensors.items():
        values = tensor.detach().cpu().contiguous().numpy().astype("<f4").tobytes()
        offsets = [len(data), len(data) + len(values)]
        header[name] = {"dtype": "F32", "shape": list(tensor.shape), "data_offsets": offsets}
        data += values
    facts = {"format": "kindred-model", "version": VERSION, "method": method, **settings}
    facts["crc32"] = zlib.crc32(data)
    header["__metadata__"] = {name: str(value) for name, value in facts.items()}
    text = json.dumps(header, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 8)
    partial = path.with_suffix(".partial")
    partial.write_bytes(struct.pack("<Q", len(text)) + text + data)
    partial.replace(path)
