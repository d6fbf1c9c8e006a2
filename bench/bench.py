#!/usr/bin/env python3
"""Measure whole mddim commands beside their baselines, as Markdown tables.

Further arguments are read from MDDIM_BENCH, which is how ./run passes them.
The exit code is 1 if a command fails or disagrees with its baseline.
"""
import argparse
import math
import os
import re
import shlex
import sys
from pathlib import Path

sys.dont_write_bytecode = True

from measure import Failure, Measurement, Stopwatch, run_once  # noqa: E402
from rows import Row, all_groups, check_agreement  # noqa: E402

DEFAULT_GROUPS = ["speed", "exact", "proofs", "orders", "digits"]
PAGE = Path(__file__).resolve().parent.parent / "docs" / "performance.md"
OWN_COLUMNS = ["Row", "Command", "Threads", "Seconds", "CPU seconds", "MB"]
BASELINE_COLUMNS = ["Baseline", "Its seconds", "Its MB", "Speed-up"]
GROWTH_COLUMNS = ["Power of time", "Power of memory"]


def figure(x: float) -> str:
    return f"{x:.0f}" if x >= 100 else f"{x:.3g}" if x >= 1 else f"{x:.2g}"


def target_of(row: Row, own: Measurement, ratio: float) -> str:
    if row.least_ratio is not None:
        target, met = f"{figure(row.least_ratio)}x", ratio >= row.least_ratio
    elif row.most_seconds is not None:
        target = f"{figure(row.most_seconds)} s"
        met = own.seconds <= row.most_seconds
    elif row.most_megabytes is not None:
        target = f"{figure(row.most_megabytes)} MB"
        met = own.megabytes <= row.most_megabytes
    else:
        return ""
    return f"{target}: {'met' if met else 'MISSED'}"


def measure_row(row: Row, mddim: str, watch: Stopwatch) -> dict[str, str]:
    own = watch.measure(row.command(mddim))
    cells = {"Seconds": figure(own.seconds),
             "CPU seconds": figure(own.cpu_seconds),
             "MB": f"{own.megabytes:.0f}"}
    ratio = 0.0
    if row.baseline is not None:
        other = watch.measure(row.baseline.command)
        check_agreement(row, own.output, row.baseline, other.output)
        ratio = other.seconds / own.seconds
        cells |= {"Baseline": row.baseline.name,
                  "Its seconds": figure(other.seconds),
                  "Its MB": f"{other.megabytes:.0f}",
                  "Speed-up": f"{figure(ratio)}x"}
    if row.check is not None:
        check_agreement(row, own.output, row.check,
                        run_once(row.check.command).output)
        cells["Checked against"] = (f"{row.check.name}, "
                                    f"{row.check.digits} digits")
    return cells | {"Target": target_of(row, own, ratio)}


def columns_for(rows: list[Row]) -> list[str]:
    has_baseline = any(row.baseline for row in rows)
    has_target = any(row.least_ratio or row.most_seconds or row.most_megabytes
                     for row in rows)
    return (OWN_COLUMNS + (BASELINE_COLUMNS if has_baseline else [])
            + (["Checked against"] if rows[0].check else [])
            + (GROWTH_COLUMNS if rows[0].curve else [])
            + (["Target"] if has_target else []))


def print_line(cells: list[str]) -> str:
    line = "| " + " | ".join(cells) + " |"
    print(line, flush=True)
    return line + "\n"


def growth_of(row: Row, rows: list[Row], mddim: str,
              watch: Stopwatch) -> dict[str, str]:
    """The powers of the size that lead here from the row before."""
    before = rows[max(rows.index(row) - 1, 0)]
    start = watch.known.get(before.command(mddim))
    if (before is row or start is None or row.curve is None
            or before.curve is None or before.curve[0] != row.curve[0]):
        return {}
    end = watch.measure(row.command(mddim))
    base = row.curve[1] / before.curve[1]
    ratios = (end.cpu_seconds / start.cpu_seconds,
              end.megabytes / start.megabytes)
    return {column: f"{math.log(ratio, base):.1f}"
            for column, ratio in zip(GROWTH_COLUMNS, ratios)}


def run_table(chosen: list[Row], rows: list[Row], mddim: str,
              watch: Stopwatch) -> tuple[list[str], bool]:
    """Prints the table as it goes. Returns it, and whether all rows ran."""
    columns = columns_for(rows)
    table = [print_line(columns), print_line(["---"] * len(columns))]
    all_ran = True
    for row in chosen:
        cells = {"Row": row.name, "Command": f"`{row.arguments}`",
                 "Threads": str(row.threads)}
        try:
            cells |= measure_row(row, mddim, watch)
            cells |= growth_of(row, rows, mddim, watch)
        except Failure as failure:
            cells["Seconds"] = f"FAILED: {failure}"
            all_ran = False
        table.append(print_line([cells.get(name, "") for name in columns]))
    return table, all_ran


def write_to_page(group: str, table: list[str]) -> None:
    """A row that was not run keeps its line, so one row can be redone."""
    page = PAGE.read_text()
    place = re.search(rf"<!-- bench: {group} -->\n((?:\|.*\n)*)", page)
    if place is None:
        sys.exit(f"{PAGE} has no place for the group {group}")
    lines = {line.split("|")[1]: line
             for line in place.group(1).splitlines(keepends=True) + table}
    PAGE.write_text(page[:place.start(1)] + "".join(lines.values())
                    + page[place.end(1):])


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    family = re.search(r"cpu family\s*: (.*)", text)
    name = model.group(1) if model else os.uname().machine
    kernel = ("avx512" if "avx512ifma" in text
              else "avx2" if " avx2" in text and " fma" in text
              else "portable")
    return (name + (f" (family {family.group(1)})" if family else "")
            + f", {os.cpu_count()} cores, `{kernel}` kernel; "
            f"load {os.getloadavg()[0]:.1f} at the start")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a group, a "
                        f"row or 'all' (default: {' '.join(DEFAULT_GROUPS)})")
    parser.add_argument("--list", action="store_true",
                        help="list the groups and their rows")
    parser.add_argument("--write", action="store_true",
                        help="put the rows in docs/performance.md")
    parser.add_argument("--mddim", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--baselines", required=True, help=argparse.SUPPRESS)
    return parser.parse_args(
        sys.argv[1:] + shlex.split(os.environ.get("MDDIM_BENCH", "")))


def main() -> int:
    arguments = parse_arguments()
    groups = all_groups(arguments.baselines)
    names = set(arguments.names or DEFAULT_GROUPS)
    known = {row.name for rows in groups.values() for row in rows}
    unknown = names - known - set(groups) - {"all"}
    if unknown:
        print(f"no group or row is called '{min(unknown)}'", file=sys.stderr)
    if unknown or arguments.list:
        for group, rows in groups.items():
            print(f"{group}: {' '.join(row.name for row in rows)}")
        return 2 if unknown else 0

    machine = [print_line(["Machine", hardware()])]
    if arguments.write:
        write_to_page("machine", machine)
    watch = Stopwatch()
    status = 0
    for group, rows in groups.items():
        chosen = [row for row in rows if names & {"all", group, row.name}]
        if not chosen:
            continue
        print(f"\n{group}\n")
        table, all_ran = run_table(chosen, rows, arguments.mddim, watch)
        if not all_ran:
            status = 1
        elif arguments.write:
            write_to_page(group, table)
    return status


if __name__ == "__main__":
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    sys.exit(main())
