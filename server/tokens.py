"""Bearer tokens. One for a seat or a room begins with its auction's id, so that it is quick to look up."""

import hmac
import re
import secrets
from base64 import urlsafe_b64encode
from hashlib import sha256

_AUCTION_ID = re.compile("[0-9a-f]{16}")
_LENGTH, _PRIVATE = 49, "_own"
_OF_AN_AUCTION = re.compile(f"{_AUCTION_ID.pattern}_[A-Za-z0-9_-]{{32}}({_PRIVATE})?")
_OF_AN_OPERATOR = re.compile("[0-9a-f]{48}|[0-9a-f]{64}")


def new_secret() -> str:
    # Hexadecimal, so that a token never begins with a dash, which commands would take for a flag.
    return secrets.token_hex(24)


def derived(secret: str, *labels: object) -> bytes:
    """Bytes that only the holder of `secret` can work out, so that a retry can be given them again."""
    return hmac.digest(secret.encode(), ascii(labels).encode(), "sha256")


def auction_id(secret: str) -> str:
    return derived(secret, "id")[:8].hex()


def is_auction_id(text: str) -> bool:
    return _AUCTION_ID.fullmatch(text) is not None


def token_for(auction: str, secret: str, *labels: object) -> str:
    return f"{auction}_{urlsafe_b64encode(derived(secret, *labels)[:24]).decode()}"


def private_token_for(auction: str, secret: str, *labels: object) -> str:
    """A seat's token that does not pass through the operator's hands, and says so by its ending."""
    return token_for(auction, secret, *labels) + _PRIVATE


def is_private(token: str) -> bool:
    return token[_LENGTH:] == _PRIVATE


def looks_like_an_auctions(token: str) -> bool:
    return _OF_AN_AUCTION.fullmatch(token) is not None


def looks_like_an_operators(token: str) -> bool:
    """The first operator's, as the server makes it, or a further one's."""
    return _OF_AN_OPERATOR.fullmatch(token) is not None


def auction_of(token: str) -> str:
    return token.partition("_")[0]


def hashed(token: str) -> str:
    """What is stored. Made tokens are too long to guess, so a slow hash would add nothing."""
    return sha256(token.encode()).hexdigest()


def salted(entry: dict[str, object]) -> dict[str, object]:
    """A log entry with a secret of its own.

    A seat holds the hash before a round and the hash after it. Without the secret it could try the few
    things that the others might have answered until the hashes matched.
    """
    return {**entry, "salt": secrets.token_hex(16)}
