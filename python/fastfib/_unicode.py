"""Unicode's digits and spaces, which `int` accepts."""

__all__ = ["to_ascii"]


def to_ascii(text: str) -> str:
    """Each character becomes one: its ASCII twin, or else one that no integer has."""
    plain = str.__str__(text)
    twins = {
        ord(character): str(int(character)) if character.isdecimal() else "? "[character.isspace()]
        for character in set(plain)
        if not character.isascii()
    }
    return plain.translate(twins)
