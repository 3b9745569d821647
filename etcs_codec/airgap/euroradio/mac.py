"""The DES-based MAC and the session key."""

BLOCK = 8


class TripleKey:
    """Three DES keys, ready for use."""

    def __init__(self, key: bytes) -> None:
        # Imported here, so that decoding without keys does not load OpenSSL.
        from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
        from cryptography.hazmat.primitives.ciphers import Cipher, modes

        # There is no public single DES, but triple DES under one key is the same.
        k1, k2, k3 = (TripleDES(part * 3) for part in _parts(key))
        self._chain = Cipher(k1, modes.CBC(bytes(BLOCK)))
        self._decrypt = Cipher(k2, modes.ECB()).decryptor().update
        self._encrypt = Cipher(k3, modes.ECB()).encryptor().update

    def mac(self, data: bytes) -> bytes:
        """SUBSET-037-2 6.2.2: a chain under K1; only its last block goes through K2 and K3."""
        chain = self._chain.encryptor().update(data + bytes(-len(data) % BLOCK))
        return self._encrypt(self._decrypt(chain[-BLOCK:]))


def session_key(kmac: bytes, ra: bytes, rb: bytes) -> bytes:
    """SUBSET-037-2 6.2.3.2.3.15. The parity bits are left unset: DES ignores them."""
    k1, k2, k3 = _parts(kmac)
    forward, backward = TripleKey(kmac), TripleKey(k3 + k2 + k1)
    left, right = ra[:4] + rb[:4], ra[4:] + rb[4:]
    return forward.mac(left) + forward.mac(right) + backward.mac(left)


def _parts(key: bytes) -> tuple[bytes, bytes, bytes]:
    return key[:8], key[8:16], key[16:]
