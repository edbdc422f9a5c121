"""The ready-made algebras: problem files that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def entries() -> dict[str, Path]:
    """Each file by its name, in which `-` reads as `_`."""
    installed = _PACKAGE / "catalogue"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "algebras"
    return {path.stem.lower().replace("-", "_"): path for path in sorted(folder.glob("*.toml"))}


def description(path: Path) -> str:
    """The file's first line of comment."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return next((line.lstrip("# ").rstrip() for line in lines if line.startswith("#")), "")
