"""Makes the reference, in the help patches and in docs/, from the objects' declarations.

An abstraction has no declaration: the reference in its help patch is the source for docs/.
"""
import re
import textwrap
from pathlib import Path

from . import pdfile
from .declarations import Declaration, Entry, declarations
from .places import ABSTRACTIONS, ROOT

Sections = dict[str, list[tuple[str, str]]]

LEFT_WIDTH, RIGHT_WIDTH = 28, 88  # characters
RIGHT_X = 240
REFERENCE = re.compile(r"#N canvas [\d ]+ reference 0;\n.*?(?=#X restore \d+ \d+ pd reference;)",
                       re.S)


def explain(entry: Entry, stated: set[tuple[str, str]]) -> str:
    """Adds the limits. Where there are several parameters, those already `stated` are left out."""
    named = len(entry.parameters) > 1
    limited = [each for each in entry.parameters
               if each.limits and not (named and (each.name, each.allowed) in stated)]
    stated.update((each.name, each.allowed) for each in limited)
    limits = "; ".join(f"{each.name.upper()} " * named + each.limits for each in limited)
    return f"{entry.help} ({limits})" if limits else entry.help


def sections(declaration: Declaration) -> Sections:
    def usage(entry: Entry) -> str:
        return " ".join(parameter.usage for parameter in entry.parameters)

    def ports(side: str) -> list[tuple[str, str]]:
        return [(f"{number}: {port.name}", port.help)
                for number, port in enumerate(declaration.section(side), 1)]

    stated: set[tuple[str, str]] = set()
    return {
        "Arguments": [(usage(each).strip("[]"), explain(each, stated))
                      for each in declaration.section("argument")],
        "Inlets": ports("inlet"),
        "Outlets": ports("outlet"),
        "Messages": [(f"{each.name} {usage(each)}".strip(), explain(each, stated))
                     for each in declaration.section("message")],
    }


def line_count(text: str, width: int) -> int:
    """Pd starts a new line after each semicolon in a comment."""
    return sum(len(textwrap.wrap(part, width - 1, break_on_hyphens=False))
               for part in re.split(r"(?<=;) ", text))


def subpatch(all_sections: Sections) -> str:
    lines, y = [], 12
    for heading, rows in all_sections.items():
        if not rows:
            continue
        lines.append(f"#X obj 12 {y} cnv 20 860 20 empty empty {heading} 8 10 0 13 "
                     "#22303c #ffffff 0;\n")
        y += 26
        for left, right in rows:
            # Pd would break a long list of choices in the middle of a word.
            left = " ".join(word.replace("|", " | ") if len(word) > LEFT_WIDTH else word
                            for word in left.split())
            cells = (20, left, LEFT_WIDTH), (RIGHT_X, right, RIGHT_WIDTH)
            for x, text, width in cells:
                typed = pdfile.escape_comment(text)
                lines.append(f"#X text {x} {y} {typed}, f {width};\n")
            y += 4 + 16 * max(line_count(text, width) for _, text, width in cells)
        y += 6
    return f"#N canvas 80 50 900 {min(y + 8, 680)} reference 0;\n" + "".join(lines)


def help_patch(name: str) -> Path:
    return ROOT / "help-patches" / f"{name}-help.pd"


def description(patch: Path) -> str:
    comments = [box.text for box in pdfile.read(patch).subpatch("META").boxes]
    return next(text for text in comments if text.startswith("DESCRIPTION")).split(" ", 1)[1]


def written_sections(name: str) -> Sections:
    found: Sections = {}
    rows: list[tuple[str, str]] = []
    for box in pdfile.read(help_patch(name)).subpatch("reference").boxes:
        if box.kind == "obj":
            rows = found.setdefault(box.words[6], [])
        elif box.x < RIGHT_X:
            rows.append((box.text, ""))
        else:
            rows[-1] = rows[-1][0], box.text
    return found


def markdown(name: str, summary: str, all_sections: Sections) -> str:
    page = f"\n### {name}\n\n{summary[0].upper()}{summary[1:]}.\n"
    for heading, rows in all_sections.items():
        if rows:
            page += f"\n| {heading} | |\n| --- | --- |\n"
            page += "".join("| `{}` | {} |\n".format(*(cell.replace("|", r"\|") for cell in row))
                            for row in rows)
    return page


def word_rows(header: str, table: str) -> str:
    """The language's words, from the table that the compiler and the editor's help have."""
    source = (ROOT / "src/orrery" / header).read_text(encoding="utf-8")
    source = source.split(f" {table}[] = ")[1].split("};")[0].replace('\\"', '"')
    rows = "".join(f"| `{usage}` | {meaning[0].upper()}{meaning[1:]} |\n".replace("...", "…")
                   for usage, meaning in re.findall(r'Word::Kind::\w+, "(.*)", "(.*)"', source))
    return f"| Written | Is |\n| --- | --- |\n{rows}"


def standard_sound_rows() -> str:
    """The first sentence of each one's comment, and its parameters that have defaults."""
    source = (ROOT / "src/orrery/sound/standard_sounds.h").read_text(encoding="utf-8")
    short = {full: f", or `{alias}`" for alias, full in re.findall(r'{"(\w+)", "(\w+)"}', source)}
    rows = "| Sound | Is | Its own values, with their defaults |\n| --- | --- | --- |\n"
    for meaning, kind, name, parameters in re.findall(
            r"\n\n# ([^.\n]*).*\n(?:#.*\n)*(instrument|effect) (\w+)\((.*)\)", source):
        values = ", ".join(f"`{each}` {default}" for each, default in re.findall(
            r"(\w+) = ([\d.]+)", parameters) if each not in ("cut", "velocity"))
        rows += (f"| {'The effect ' * (kind == 'effect')}`{name}`{short.get(name, '')} | "
                 f"{meaning} | {values} |\n")
    return rows


def with_tables(page: str) -> str:
    """Fills in what stands between <!-- NAME --> and <!-- end -->."""
    tables = {name: word_rows(header, name) for header, names in {
        "language/syntax/vocabulary.h": ("vocabulary", "sound_vocabulary"),
        "sound/note_words.h": ("note_words", "recording_words")}.items() for name in names}
    tables["standard_sounds"] = standard_sound_rows()
    return re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                  lambda found: found[1] + tables[found[2]] + found[3], page, flags=re.S)


def generated_files() -> dict[Path, str]:
    files = {}
    page = ("# Reference\n\n`scripts/reference` writes this page from the objects' declarations "
            "and the abstractions' help\npatches. Arguments may be left out from the right, and "
            "so may what stands in [brackets]. Every\nobject also answers `describe`, which "
            "prints its declaration as JSON.\n\n## Objects\n")
    for name, declaration in declarations().items():
        page += markdown(name, declaration.summary, sections(declaration))
        text = help_patch(name).read_text(encoding="utf-8")
        text = REFERENCE.sub(lambda _: subpatch(sections(declaration)), text)
        files[help_patch(name)] = re.sub(
            r"(?<=DESCRIPTION ).*?(?=(, f \d+)?;\n)",
            lambda _: pdfile.escape(declaration.summary), text, count=1)
    page += "\n## Abstractions\n"
    for name in ABSTRACTIONS:
        # An abstraction's reference is written by hand in its help patch, and only laid out here.
        written = written_sections(name)
        page += markdown(name, description(help_patch(name)), written)
        files[help_patch(name)] = REFERENCE.sub(lambda _: subpatch(written),
                                                help_patch(name).read_text(encoding="utf-8"))
    files[ROOT / "docs" / "reference.md"] = page
    summaries = {name: each.summary for name, each in declarations().items()}
    summaries |= {name: description(help_patch(name)) for name in ABSTRACTIONS}
    files[ROOT / "docs" / "objects.txt"] = "".join(
        f"{name}\t{summary}\n" for name, summary in sorted(summaries.items()))
    for path in (ROOT / "docs" / "language.md", ROOT / "docs" / "sound.md"):
        files[path] = with_tables(path.read_text(encoding="utf-8"))
    return files


if __name__ == "__main__":
    for path, contents in generated_files().items():
        path.write_text(contents, encoding="utf-8")
