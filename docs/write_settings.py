"""Write docs/settings.md from the declaration of the settings: `python docs/write_settings.py`."""

from itertools import groupby
from pathlib import Path

from sipd.settings.declaration import DECLARED

PAGE = Path(__file__).with_name("settings.md")
HEAD = """\
# Settings

<!-- Written by docs/write_settings.py from sipd/settings/declaration.py. -->

A setting has one name: as a Python keyword, a TOML key, a sweep's axis, a results column and, with
dashes, a flag. [The model](model.md) explains them in context, and [Input](input.md) lists the ways
to write a value. From Python, `selection`, `crossover` and `mutation` also take
[your own functions](optimiser.md).

```python
import sipd

settings = sipd.Settings(benefit=3, population=100)  # checked at once
print(settings.game, settings.game.kind, settings.as_dict())
result = sipd.run(settings.replace(generations=10))
```
"""


def page() -> str:
    lines = [HEAD]
    for group, fields in groupby(DECLARED.values(), lambda field: field.metadata["group"]):
        lines += [f"## {group}\n", "| name | default | meaning | values |", "|---|---|---|---|"]
        for field in fields:
            default = "" if field.default is None else f"`{field.default}`"
            default = default.lower().replace(".0`", "`")
            meaning, kind = field.metadata["meaning"], field.metadata["kind"]
            lines.append(f"| `{field.name}` | {default} | {meaning} | {kind.accepts} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
