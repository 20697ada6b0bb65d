"""Prints the page on the presets of labour law.

python -m schemas.law.reference > docs/laws.md
"""

import sys

from schemas.law.presets import Preset, preset, preset_names
from schemas.law.wording import toml_value

_INTRODUCTION = """\
# Law presets

<!-- Generated: python -m schemas.law.reference > docs/laws.md -->

A preset sets the [rules](rules.md) and [pay](pay.md) that a country's law requires. To choose one, and add
your own agreement to it:

```toml
law = "DE"                  # for every hotel, or under [hotels.<id>] for one

[rules]
min_rest_hours = 12         # stricter than the law
on_call_breaks = ["nights"] # looser: `innshift check` names it, with the article
```

With no `law`, a hotel has the preset of its country and region: those of `[holidays]`, or else its
time zone's. Other countries of the EU have `EU`. Anywhere else, or with `law = "none"`, there is no preset.
`run`, `check` and `init` say which applies. `America/New_York` and `America/Los_Angeles` span states with
different presets, so a hotel there needs `holidays.region` or `law`; a zone such as `CET` needs
`holidays.country`.

**This is not legal advice.** A preset holds the general law as the texts below state it, and they may
have changed since. Collective agreements often differ: put yours in your own keys.

- Your keys override the preset's. [innshift's defaults](rules.md) hold where neither says otherwise.
- `innshift check` warns of each key and staff column that gives less than the law. So does every run,
  until you set `law` to say that you know of them.
- A row of `violations` has the `article` if it breaks the law's own figure, and not only a stricter one of
  yours. What it costs to end those breaches is a [part of the saving](workforce.md#the-parts-of-a-saving).
- Rules for the young need `birth_date` in the staff file. Without it, a person is an adult.
"""


def reference() -> str:
    presets = [preset(name) for name in preset_names()]
    return "\n".join([_INTRODUCTION, *(line for each in presets for line in _section(each))])


def _section(law: Preset) -> list[str]:
    inherited = preset(law.extends).provisions if law.extends else ()
    rows = [
        f"| `{'.'.join(provision.key)}` | `{toml_value(provision.value)}` | {provision.article} |"
        for provision in law.provisions
        if provision not in inherited
    ]
    base = f" It holds all of [{law.extends}](#{law.extends.lower()}) too." if law.extends else ""
    return [
        f"## {law.name}\n",
        f"{law.title}.{base}\n",
        f"Text: {law.text}\n",
        "| Setting | Value | Article |\n| --- | --- | --- |",
        *rows,
        *([f"\n`on_call_breaks` is lawful {law.on_call}."] if law.on_call else []),
        "\nNot covered:\n",
        *(f"- {gap}" for gap in law.not_covered),
        "",
    ]


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())
