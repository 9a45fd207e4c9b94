"""Run the tests on a fresh clone: python3 tools/test.py [pytest arguments].

It installs the project into .venv first. Without arguments it runs everything, and then the kernel tests
twice more: on the portable path, and with bounds checking.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
KERNEL_MODES = {
    "portable kernels": {"NUMBA_CPU_NAME": "generic"},
    # Numba's cache does not tell checked code from unchecked, so this mode has its own.
    "bounds-checked kernels": {
        "NUMBA_BOUNDSCHECK": "1",
        "NUMBA_CACHE_DIR": str(ENVIRONMENT / "checked-kernels"),
    },
}


def install() -> None:
    stamp, project = ENVIRONMENT / "installed-pyproject.toml", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == project:
        return
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", "--editable", ".[test]"], cwd=ROOT, check=True)
    stamp.write_bytes(project)


def main(arguments: list[str]) -> int:
    install()
    pytest = [PYTHON, "-m", "pytest", "-q"]
    if arguments:
        return subprocess.run([*pytest, *arguments], cwd=ROOT, check=False).returncode
    statuses = [
        subprocess.run(
            [*pytest, "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"], cwd=ROOT
        ).returncode
    ]
    runs = {
        mode: subprocess.Popen(
            [*pytest, "-p", "no:cacheprovider", "tests/kernels"],
            cwd=ROOT,
            env=os.environ | settings,
            stdout=subprocess.PIPE,
            text=True,
        )
        for mode, settings in KERNEL_MODES.items()
    }
    for mode, run in runs.items():
        print(f"\n{mode}\n{run.communicate()[0]}", end="", flush=True)
        statuses.append(run.returncode)
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
