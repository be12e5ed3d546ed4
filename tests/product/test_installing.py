import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from exact_scrm.runtime.files import write_atomically
from tests.support import EXAMPLES, ROOT, cli_json


def test_the_wheel_does_the_main_job_without_pycddlib(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "exact_scrm", source / "exact_scrm")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = f"from setuptools.build_meta import build_wheel; build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, capture_output=True, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    requirements = [
        line
        for line in next(site.glob("*/METADATA")).read_text().split("\n")
        if line.startswith("Requires-Dist: pycddlib")
    ]
    assert requirements
    assert all("win32" in line or "extra" in line for line in requirements)
    main = (
        "import sys; sys.modules['cdd'] = None; import exact_scrm; from exact_scrm.cli import main;"
        f"assert exact_scrm.__file__.startswith({str(site)!r}); sys.exit(main())"
    )
    arguments = ["hull", str(EXAMPLES / "four_solutions.json")]
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(
        [sys.executable, "-c", main, *arguments, "--json"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout) == cli_json(*arguments)


def test_help_needs_no_set_up(tmp_path):
    shutil.copytree(ROOT / "exact_scrm", tmp_path / "exact_scrm")
    shutil.copy(ROOT / "run", tmp_path)
    done = subprocess.run([tmp_path / "run", "relax", "--help"], capture_output=True, text=True, check=True)
    assert "--operator" in done.stdout
    assert not (tmp_path / ".venv").exists()


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    write_atomically(path := tmp_path / "kept", "old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ValueError, match="No space left"):
        write_atomically(path, "new")
    assert [item.read_text() for item in tmp_path.iterdir()] == ["old"]
