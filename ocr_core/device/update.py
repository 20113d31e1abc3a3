"""The one file that carries a model, templates and limits from the back office to a device.

It is a line with the format, a line with the SHA-256 of the rest, and a zip archive.
"""

import hashlib
import io
import json
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from ocr_core.errors import RefusedError
from ocr_core.options import Options, Template
from ocr_core.reading import Kind
from ocr_core.recognition.model_files import NEEDED

_HEADING = b"slipread update "
_FORMAT = b"1"


@dataclass(frozen=True)
class Update:
    model: dict[str, bytes]
    options: Options

    def packed(self) -> bytes:
        options = self.options
        settings = {
            "templates": [(Path(one.path).name, one.text) for one in options.templates],
            "locale": options.locale,
            "min_confidence": options.min_confidence,
            "max_litres": str(options.max_litres),
            "ticket_id_pattern": options.ticket_id_pattern,
            "required": dict(options.required).get(Kind.TICKET),
        }
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as files:
            for name, content in {
                **self.model,
                "settings.json": json.dumps(settings).encode(),
            }.items():
                files.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        checksum = hashlib.sha256(archive.getvalue()).hexdigest().encode()
        return b"\n".join((_HEADING + _FORMAT, checksum, archive.getvalue()))

    @classmethod
    def unpacked(cls, content: bytes, name: str) -> "Update":
        heading, _, rest = content.partition(b"\n")
        checksum, _, archive = rest.partition(b"\n")
        is_whole = hashlib.sha256(archive).hexdigest().encode() == checksum
        if not (is_whole and heading.startswith(_HEADING)):
            cause = "this is not a whole update: its checksum does not match"
            raise RefusedError(name, cause, "Copy it from the back office again.")
        if heading != _HEADING + _FORMAT:
            raise RefusedError(name, "the update is of a later format", "Upgrade the device.")
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            settings = json.loads(files.read("settings.json"))
            model = {file: files.read(file) for file in NEEDED if file in files.namelist()}
        required = settings.get("required")  # an earlier release's update has none
        options = Options(
            Kind.TICKET,
            settings["locale"],
            templates=tuple(Template(*one) for one in settings["templates"]),
            min_confidence=settings["min_confidence"],
            required=((Kind.TICKET, tuple(required)),) if required else (),
            max_litres=Decimal(settings["max_litres"]),
            ticket_id_pattern=settings.get("ticket_id_pattern"),
        )
        return cls(model, options)
