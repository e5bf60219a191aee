"""Prints a table of the benchmarks: all of them, or those of the subjects named."""
import importlib
import sys
from pathlib import Path

SUBJECTS = sorted(path.stem for path in Path(__file__).parent.glob("*.py")
                  if path.stem not in ("run", "measure"))


def main(subjects: list[str]) -> None:
    if not set(subjects) <= set(SUBJECTS):
        sys.exit(f"The subjects are: {' '.join(SUBJECTS)}")
    print("| What | orrery | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- |")
    missed = 0
    for subject in subjects:
        for contest in importlib.import_module(subject).contests():
            row, met = contest.run()
            print(row, flush=True)
            missed += not met
    sys.exit(f"{missed} missed" if missed else 0)


if __name__ == "__main__":
    main(sys.argv[1:] or SUBJECTS)
