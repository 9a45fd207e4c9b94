"""Install the project outside the checkout, from a wheel and from a git URL, and run the main job on each.

Run it with the interpreter of .venv, whose packages serve as the dependencies.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet"]
JOB = ["build", "independent", "--length", "100", "-k", "4", "--epsilon", "2^-8", "--verify"]


def check(source: str, target: Path) -> None:
    subprocess.run([*PIP, "install", "--no-deps", "--target", target, source], check=True)

    def output(*command: str | Path) -> str:
        environment = os.environ | {"PYTHONPATH": str(target)}
        return subprocess.check_output(command, cwd=target.parent, env=environment, text=True)

    if not output(sys.executable, "-c", "import kwise; print(kwise.__file__)").startswith(str(target)):
        raise SystemExit(f"kwise was not imported from the copy installed from {source}")
    if not (target / "kwise" / "py.typed").exists():
        raise SystemExit(f"the copy installed from {source} is not marked as typed")
    if not output(target / "bin" / "kwise", *JOB).endswith("verdict: proved\n"):
        raise SystemExit(f"the main job fails when installed from {source}")
    print(f"installed from {source}: proved")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
        [wheel] = folder.glob("kwise-*-py3-none-any.whl")
        check(str(wheel), folder / "from-wheel")
        check(f"git+{ROOT.as_uri()}", folder / "from-git")
