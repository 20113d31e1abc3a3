"""`python -m ocr_core`: the device's commands."""

import argparse
import json
import sys

from ocr_core.command import NOT_CONFIRMED, guarded, masked


def _run(arguments: argparse.Namespace) -> int:
    from ocr_core.device.api import Answer, Device
    from ocr_core.workers.process import dedicate

    dedicate()
    device = Device(arguments.home)
    if arguments.command == "update":
        device.install(arguments.file)
        print(f"Now in use: {device.version}")
        return 0
    result = device.verify(arguments.image, arguments.volume, arguments.outbox, arguments.ticket_id)
    said = f"{result.answer.value.replace('_', ' ')}: {result.message}"
    print(json.dumps(result.to_dict()) if arguments.json else masked(said))
    return 0 if result.answer is Answer.CONFIRMED else NOT_CONFIRMED


def main() -> int:
    parser = argparse.ArgumentParser("python -m ocr_core", description="Check tickets, offline.")
    commands = parser.add_subparsers(dest="command", required=True)
    verify = commands.add_parser("verify", help="check a driver's entry against a ticket")
    verify.add_argument("image", metavar="IMAGE")
    verify.add_argument("--volume", required=True, metavar="N", help="what the driver entered")
    verify.add_argument("--json", action="store_true", help="print JSON")
    verify.add_argument("--outbox", metavar="DIR", help="keep the check for the back office")
    verify.add_argument("--ticket-id", metavar="ID", help="for a ticket without a QR code")
    update = commands.add_parser("update", help="install a file from `slipread pack`")
    update.add_argument("file", metavar="FILE")
    for command in (verify, update):
        command.add_argument("--home", metavar="DIR", help="keeps the update; default: ~/.slipread")
    arguments = parser.parse_args()
    return guarded(lambda: _run(arguments))


if __name__ == "__main__":
    sys.exit(main())
