"""A model as the product reads it: safetensors, with Kindred's metadata."""

import json
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path

import torch
from torch import Tensor

VERSION = 1


def write_model(
    path: Path, method: str, tensors: Mapping[str, Tensor], settings: Mapping[str, object]
) -> None:
    header: dict[str, object] = {}
    data = b""
    for name, tensor in tensors.items():
        size = 2 if tensor.element_size() == 2 else 4
        values = tensor.detach().cpu().contiguous().numpy().astype(f"<f{size}").tobytes()
        offsets = [len(data), len(data) + len(values)]
        header[name] = {"dtype": f"F{8 * size}", "shape": [*tensor.shape], "data_offsets": offsets}
        data += values
    facts = {"format": "kindred-model", "version": VERSION, "method": method, **settings}
    facts["crc32"] = zlib.crc32(data)
    header["__metadata__"] = {name: str(value) for name, value in facts.items()}
    text = json.dumps(header, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 8)
    partial = path.with_suffix(".partial")
    partial.write_bytes(struct.pack("<Q", len(text)) + text + data)
    partial.replace(path)


def read_model(path: Path) -> tuple[dict[str, Tensor], dict[str, str]]:
    """The tensors and the settings."""
    content = path.read_bytes()
    (length,) = struct.unpack_from("<Q", content)
    header = json.loads(content[8 : 8 + length])
    settings = header.pop("__metadata__")
    tensors = {}
    for name, entry in header.items():
        start, end = (8 + length + offset for offset in entry["data_offsets"])
        kind = torch.float16 if entry["dtype"] == "F16" else torch.float32
        values = torch.frombuffer(bytearray(content[start:end]), dtype=kind)
        tensors[name] = values.float().reshape(entry["shape"])
    return tensors, settings
