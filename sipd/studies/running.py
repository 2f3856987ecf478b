"""Running a study, and writing what it finds."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

from sipd.errors import InputError
from sipd.files import claim_folder, write_csv, write_json
from sipd.inputs.documents import read_document
from sipd.plots.saving import save_figure
from sipd.provenance import provenance
from sipd.studies.catalogue import PACKAGES, TITLES
from sipd.studies.study import Study

RECORD, CHECKS = "study.json", "checks.json"


def find_study(name: str) -> Study:
    package = next(package for package, titles in PACKAGES.items() if name in titles)
    return import_module(f"sipd.studies.{package}.{name.replace('-', '_')}").STUDY


def claim_study(name: str, out: Path, seed: int, force: bool) -> Path:
    """The study's folder. Repeating it with the same seed and versions loses nothing."""
    with suppress(InputError):
        record = read_document(out / name / RECORD)
        force |= all(record.get(key) == value for key, value in _head(name, seed).items())
    return claim_folder(out / name, (RECORD, CHECKS), force)


def run_study(name: str, folder: Path, seed: int, formats: Iterable[str]) -> dict[str, Any]:
    """Write the figures, the data and the checks, and return the content of study.json."""
    study = find_study(name)
    findings = study.run(seed)
    for stem, table in findings.tables.items():
        write_csv(table, folder / f"{stem}.csv")
    for stem, figure in findings.figures.items():
        save_figure(figure, folder / stem, formats)
    checks = [asdict(check) | {"passed": bool(check.passed)} for check in findings.checks]
    report = _head(name, seed) | {
        "title": TITLES[name],
        "source": study.source,
        "published": study.published,
        "assumed": study.assumed,
        "checks": checks,
        "conclusion": findings.conclusion,
        "settings": findings.settings,
    }
    write_json(report, folder / RECORD)
    write_json(checks, folder / CHECKS)
    return report


def _head(name: str, seed: int) -> dict[str, Any]:
    return provenance("study") | {"name": name, "seed": seed}
