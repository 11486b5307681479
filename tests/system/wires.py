# SPDX-License-Identifier: MIT
"""Reads an output's trace as a logic analyser would."""
from dataclasses import dataclass


@dataclass
class Change:
    time_ns: int
    levels: dict  # from now on
    rose: set


def read_trace(sign, output):
    names, changes = {}, []
    for line in sign.call("GET", f"outputs/{output}/trace.vcd").body.decode().splitlines():
        if line.startswith("$var"):
            names[line.split()[3]] = line.split()[4]
        elif line.startswith("#"):
            levels = dict(changes[-1].levels) if changes else {}
            changes.append(Change(int(line[1:]), levels, set()))
        elif line[1:] in names:
            name, level = names[line[1:]], int(line[0])
            if level > changes[-1].levels.get(name, 1):
                changes[-1].rose.add(name)
            changes[-1].levels[name] = level
    return changes


def clocked_bytes(changes, data, clock):
    bits = "".join(str(change.levels[data]) for change in changes if clock in change.rose)
    assert len(bits) % 8 == 0
    return int(bits, 2).to_bytes(len(bits) // 8, "big")
