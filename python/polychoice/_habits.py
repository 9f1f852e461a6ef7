"""Habits for which NumPy, pandas and Python itself leave no hook, so that only the calling frame can tell of them.

A NumPy array or a Series of objects turns each comparison into a bool at once. Where it is written straight into
`model.add(...)`, the conditions are put aside for that call to take. Anywhere else it is refused.
"""

from __future__ import annotations

import dis
import functools
import sys
import threading
import warnings
from types import CodeType, FrameType
from typing import Any

# From Python 3.13 on, this bit marks a comparison whose result is at once tested.
_IS_TESTED = 16 if sys.version_info >= (3, 13) else 0
_IDLE = ("CACHE", "EXTENDED_ARG", "KW_NAMES", "NOP")


class _Notes(threading.local):
    def __init__(self) -> None:
        self.aside: list[Any] = []
        # The line on which a comparison last came out as a plain bool.
        self.decided: tuple[CodeType, int] | None = None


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


@functools.lru_cache(256)
def _comparison_at(code: CodeType, offset: int) -> str | None:
    """None unless the instruction compares; else "added" if its result is the first argument of a call of `.add`."""
    instructions = [it for it in dis.get_instructions(code) if it.opname not in _IDLE]
    earlier, later = [it for it in instructions if it.offset <= offset], [it for it in instructions if it.offset > offset]
    if earlier[-1].opname != "COMPARE_OP" or (earlier[-1].arg or 0) & _IS_TESTED:
        return None
    return "added" if _follows_add(earlier) and _reaches_the_call(later) else "compared"


def _follows_add(earlier: list[dis.Instruction]) -> bool:
    """Whether `.add` is looked up just before the expression that `earlier` ends with."""
    depth = 0
    while depth < 1 and earlier and not earlier[-1].is_jump_target:
        last = earlier.pop()
        depth += dis.stack_effect(last.opcode, last.arg)
    names = [it.argval for it in earlier[-2:] if it.opname != "PUSH_NULL"]
    return depth == 1 and names[-1:] == ["add"]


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
    use = _comparison_at(frame.f_code, frame.f_lasti)
    if use == "added":
        _notes.aside.append(condition)
    return use


def take_aside() -> list[Any]:
    aside, _notes.aside = _notes.aside, []
    return aside


def note_decision() -> None:
    frame = _users_frame()
    _notes.decided = frame.f_code, frame.f_lineno


def refuse_if_decided() -> None:
    """Called for a plain bool or number where a condition or a cost should be."""
    frame, (decided, _notes.decided) = _users_frame(), (_notes.decided, None)
    if decided == (frame.f_code, frame.f_lineno):
        raise TypeError(
            "Python has decided this comparison itself: write `&`, `|`, `pc.any`, `pc.all` and `pc.array` for `and`, `or`, `any`, `all` and `np.array`"
        )


def product_in_progress() -> tuple[str, Any]:
    """The package whose `@` is asking for a NumPy array, if any is, and its left operand."""
    frame = sys._getframe(2)
    is_product = frame.f_code.co_name in ("dot", "_matmul_dispatch", "_mul_dispatch", "__mul__")
    return (_package(frame), frame.f_locals.get("self")) if is_product else ("", None)
