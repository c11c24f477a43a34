"""A release's record is a sorted list of facts, one a line, which every later build must keep true."""

import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def check_or_record(facts: set[str], records: str) -> int:
    """Checks against the files here that match `records`, unless the arguments end in --record FILE."""
    if sys.argv[-2:-1] == ["--record"]:
        Path(sys.argv[-1]).write_text("".join(f"{fact}\n" for fact in sorted(facts)))
        return 0
    promised = {line for record in HERE.glob(records) for line in record.read_text().splitlines()}
    for fact in sorted(promised - facts):
        print("no longer true:", fact)
    print(f"{len(promised & facts)} of {len(promised)} released facts hold")
    return 0 if promised and promised <= facts else 1
