"""Habits for which NumPy, pandas and Python itself leave no hook, so that only the calling frame can tell of them.

A NumPy array or a Series of objects turns each comparison into a bool at once. Where it is written straight into a
model's `add(...)`, the conditions are put aside for that call to take. Code that is not recognised as such is refused.
Groups must have a bool to be found in lists, so where that bool seems to stand for a condition, it is warned of.
"""

from __future__ import annotations

import dis
import functools
import numbers
import sys
import threading
import warnings
from types import CodeType, FrameType
from typing import Any

# From Python 3.13 on, this bit marks a comparison whose result is at once tested.
_IS_TESTED = 16 if sys.version_info >= (3, 13) else 0
_IDLE = ("CACHE", "EXTENDED_ARG", "KW_NAMES", "NOP")
_COMPARE = dis.opmap["COMPARE_OP"]
OPERATORS_HINT = "write `&`, `|`, `~`, `pc.any`, `pc.all` and `pc.array` for `and`, `or`, `not`, `any`, `all` and `np.array`"


class Adder:
    """Its `add` takes what has been put aside."""


class _Notes(threading.local):
    def __init__(self) -> None:
        self.aside: list[Any] = []
        # The frame and the instruction that put them there.
        self.site: tuple[int, int] | None = None
        self.has_decided = False


_notes = _Notes()


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _users_frame() -> FrameType:
    frame = sys._getframe(1)
    while frame.f_back is not None and _package(frame) in ("polychoice", "pandas"):
        frame = frame.f_back
    return frame


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the user's own line, however deep the call."""
    frame, level = sys._getframe(0), 1
    while frame.f_back is not None and _package(frame) == "polychoice":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, level)


def _around(code: CodeType, offset: int) -> tuple[list[dis.Instruction], list[dis.Instruction]]:
    """The instructions up to the one at `offset`, and those after it."""
    instructions = [it for it in dis.get_instructions(code) if it.opname not in _IDLE]
    return [it for it in instructions if it.offset <= offset], [it for it in instructions if it.offset > offset]


@functools.lru_cache(256)
def _comparison_at(code: CodeType, offset: int) -> tuple[str, ...] | None:
    """None unless the instruction compares. If its result is the first argument of `a.b.add`, the names `a` and `b`."""
    earlier, later = _around(code, offset)
    if earlier[-1].opcode != _COMPARE or (earlier[-1].arg or 0) & _IS_TESTED:
        return None
    return _owner_of_add(earlier) if _reaches_the_call(later) else ()


def _owner_of_add(earlier: list[dis.Instruction]) -> tuple[str, ...]:
    """The names that lead to an `.add` which is looked up just before the expression that `earlier` ends with."""
    depth = 0
    while depth < 1 and earlier and not earlier[-1].is_jump_target:
        last = earlier.pop()
        depth += dis.stack_effect(last.opcode, last.arg)
    names: list[str] = []
    for it in (it for it in reversed(earlier) if it.opname != "PUSH_NULL" and depth == 1):
        if "LOAD" not in it.opname or "CONST" in it.opname:
            break
        names.append(it.argval[-1] if isinstance(it.argval, tuple) else it.argval)
        if it.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
            return tuple(names[:0:-1]) if names[0] == "add" else ()
    return ()


def _reaches_the_call(later: list[dis.Instruction]) -> bool:
    """Whether nothing but a call takes the value on top of the stack."""
    depth = 0
    for instruction in later:
        if instruction.opcode in dis.hasjrel or depth == 0 and instruction.opname in ("LOAD_METHOD", "LOAD_ATTR", "COPY", "DUP_TOP"):
            return False
        depth += dis.stack_effect(instruction.opcode, instruction.arg)
        if depth <= 0:
            return depth < 0 and "CALL" in instruction.opname
    return False


def put_aside(condition: object) -> str | None:
    """Called for a bool of `condition`. Says whether an array is being "compared", or even "added", which keeps it."""
    frame = _users_frame()
    names = _comparison_at(frame.f_code, frame.f_lasti)
    if not names:
        return None if names is None else "compared"
    if _notes.site != (id(frame), frame.f_lasti):
        owner = frame.f_locals.get(names[0], frame.f_globals.get(names[0]))
        if not isinstance(functools.reduce(lambda it, name: getattr(it, name, None), names[1:], owner), Adder):
            return "compared"
        _notes.aside, _notes.site = [], (id(frame), frame.f_lasti)
    _notes.aside.append(condition)
    return "added"


def take_aside() -> list[Any]:
    aside, _notes.aside, _notes.site = _notes.aside, [], None
    return aside


def is_written_comparison() -> bool:
    """Whether the user wrote `==` or `!=`, and no list is looking for an item."""
    frame = _users_frame()
    return frame.f_code.co_code[frame.f_lasti] == _COMPARE


@functools.lru_cache(256)
def _picks_an_operand(code: CodeType, offset: int) -> bool:
    """Whether the instruction tests for an `and`, an `or` or a chain of comparisons whose value is kept."""
    names = [it.opname for it in _around(code, offset)[0][-2:]]
    return names[-1].endswith("_OR_POP") or names[0] == "COPY" and names[-1].startswith(("TO_BOOL", "POP_JUMP_IF"))


def note_decision() -> None:
    """Called when a comparison of a variable comes out as a plain bool."""
    frame, _notes.has_decided = _users_frame(), True
    if _picks_an_operand(frame.f_code, frame.f_lasti):
        warn(f"Python has decided a comparison by the identity of its sides: {OPERATORS_HINT}")


def warn_if_decided(*values: object) -> None:
    """Called with the conditions or the costs that a model gets."""
    has_decided, _notes.has_decided = _notes.has_decided, False
    if has_decided and any(isinstance(it, numbers.Number) or type(it).__name__.startswith("bool") for it in values):
        warn(f"this is a constant, so Python may have decided a comparison itself: {OPERATORS_HINT}")


def asker_of_array() -> tuple[str, Any]:
    """The package that is asking for a NumPy array, and if that is for its `@`, its left operand."""
    frame = sys._getframe(2)
    is_product = frame.f_code.co_name in ("dot", "_matmul_dispatch", "_mul_dispatch", "__mul__")
    return _package(frame), frame.f_locals.get("self") if is_product else None
