"""Draws docs/report.png: the top of the tutorial's report, as Chromium shows it."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
WIDTH, HEIGHT = 1000, 635


def main() -> None:
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "examples").symlink_to(ROOT / "examples")
        subprocess.run([sys.executable, "-c", "\n".join(snippets)], cwd=folder, check=True, capture_output=True)
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--hide-scrollbars", f"--user-data-dir={folder}/profile"]
        picture = [f"--window-size={WIDTH},{HEIGHT}", f"--screenshot={ROOT / 'docs/report.png'}"]
        subprocess.run(["chromium", *flags, *picture, Path(folder, "plan.html").as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    main()
