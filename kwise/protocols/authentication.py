"""Authenticating several messages under one secret key, with no computational assumption."""

import hmac
import secrets
import string

from kwise.common.errors import InputError
from kwise.objects.authentication_code import AuthenticationCode, Message

__all__ = ["AuthenticationKey"]

_TEXT_BYTES = frozenset(string.printable.encode() + b"\0\1\xef\xbb\xbf\xfe\xff")
_TELLING_BYTES = 16
"""Random material this long looks like text less than once in a million times."""


class Ledger:
    """The tags that a key has given out, in numbered slots that are each filled once."""

    def __init__(self) -> None:
        self._slots: dict[int, str] = {}

    def records(self) -> list[str | None]:
        """The filled slots, in order. None stands for one that another key filled."""
        return list(self._slots.copy().values())

    def fill(self, slot: int, record: str) -> None:
        """Fill the first empty slot, unless someone else just has."""
        self._slots.setdefault(slot, record)


class AuthenticationKey:
    """A secret key for an authentication code, which refuses to tag more messages than the code protects.

    The key comes from `secrets`, or from the first bytes of ``material``, which must be uniformly random,
    secret and used for nothing else. No repr or error shows it.

    >>> from kwise.constructions import authentication_code
    >>> key = AuthenticationKey(authentication_code(2**33, tag_bits=64, k=3, deception="2^-63"))
    >>> tag = key.tag(b"pay 10")
    >>> key.check(b"pay 10", tag), key.check(b"pay 1000", tag), key.uses_left
    (True, False, 1)
    """

    def __init__(self, code: AuthenticationCode, material: bytes | None = None) -> None:
        if not isinstance(code, AuthenticationCode):
            raise InputError(f"a key needs an authentication code, not a {type(code).__name__}")
        self.code = code
        self._ledger = Ledger()
        self._secret = secrets.randbits(code.key_bits) if material is None else _take_key(material, code)

    @property
    def uses_left(self) -> int:
        """How many more different messages this copy of the key will tag."""
        return max(0, self.code.uses - sum(record is not None for record in self._ledger.records()))

    def tag(self, message: Message, *, count: bool = True) -> bytes:
        """The tag of bytes or a binary file, as a big-endian number in whole bytes.

        Tagging a message again is free: a forger learns nothing from it. Without ``count`` this tag is
        neither counted nor refused, and keeping to the code's ``uses`` is up to the caller.
        """
        tag = self._tag(message)
        while count and tag.hex() not in (records := self._ledger.records()):
            if len(records) - records.count(None) >= self.code.uses:
                raise InputError(
                    f"this key has had its {self.code.uses} planned use{'s' * (self.code.uses > 1)}, and "
                    "one more tag would void the guarantee for every message; make a new key"
                )
            self._ledger.fill(len(records), tag.hex())
        return tag

    def check(self, message: Message, tag: bytes) -> bool:
        """Whether this is the message's tag. The comparison takes constant time."""
        if not isinstance(tag, bytes | bytearray | memoryview):
            raise InputError(f"a tag must be bytes, not a {type(tag).__name__}")
        return hmac.compare_digest(self._tag(message), bytes(tag))

    def _tag(self, message: Message) -> bytes:
        return self.code.tag(self._secret, message).to_bytes(whole_bytes(self.code.tag_bits))

    def __repr__(self) -> str:
        return f"<AuthenticationKey for {self.code.name}>"


def whole_bytes(bits: int) -> int:
    return -(-bits // 8)


def _take_key(material: bytes, code: AuthenticationCode) -> int:
    """The first bytes as a little-endian number, cut to the key's length."""
    if not isinstance(material, bytes | bytearray | memoryview):
        raise InputError(f"key material must be bytes, not a {type(material).__name__}")
    material, needed = bytes(material), whole_bytes(code.key_bits)
    if len(material) < needed:
        raise InputError(
            f"the key material has {len(material)} bytes, but a key of {code.key_bits} bits takes {needed}"
        )
    taken, head = material[:needed], material[: max(needed, 256)]
    if needed >= _TELLING_BYTES and len(set(taken)) == 1:
        raise InputError(f"the key material starts with one byte {needed} times over, so it is not random")
    if len(head) >= _TELLING_BYTES and set(head) <= _TEXT_BYTES:
        raise InputError(
            "the key material is text or unpacked bits, so the key would be far weaker than its length; "
            "decode it to raw random bytes first"
        )
    return int.from_bytes(taken, "little") % code.size
