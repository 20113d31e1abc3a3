"""CPU time to get a PDF's rows from its own text, and from its picture."""

import argparse
import time
from pathlib import Path
from statistics import median

from ocr_core.load.pictures import PictureFile
from ocr_core.options import Options
from ocr_core.pipeline import Pipeline
from ocr_core.recognition.typeset import typeset_rows
from ocr_core.workers.process import dedicate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdfs", nargs="+", type=Path, help="born-digital ones")
    paths, pipeline = parser.parse_args().pdfs, Pipeline(Options())
    dedicate()
    for path in paths:
        from_text, from_picture, trusted = [], [], set()
        with PictureFile(path.read_bytes(), path.name) as file:
            for number in list(range(1, file.page_count + 1)) * 9:
                began = time.process_time()
                if (text := file.own_text(number)) and typeset_rows(
                    text, pipeline.model.recogniser
                ):
                    trusted.add(number)
                between = time.process_time()
                pipeline.recognise(file.page(number))
                from_text.append(between - began)
                from_picture.append(time.process_time() - between)
        print(
            f"{path.name}: {1000 * median(from_text):.0f} ms a page from its text, "
            f"{1000 * median(from_picture):.0f} from its picture; "
            f"{len(trusted)} of {file.page_count} pages trusted"
        )


if __name__ == "__main__":
    main()
