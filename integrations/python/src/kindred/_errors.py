from typing import Any


class KindredError(Exception):
    """A failure that you can act on. Its message says what happened, why, and what to do."""


class ArgumentError(KindredError, ValueError):
    """An array, its axes or an option that Kindred cannot take."""


class KindredWarning(UserWarning):
    """Something to know about a result, such as that no noise could be measured."""


def worded(remark: dict[str, Any]) -> str:
    """A warning or a failure, with its advice as a keyword argument."""
    advice = remark.get("advice")
    if advice is None:
        return str(remark["text"])
    value = f"={advice['value']!r}" if "value" in advice else ""
    return f"{remark['text']} {advice['purpose']}, set {advice['option']}{value}."
