"""Authentication, key renewal, privacy amplification and BB84 post-processing."""

from kwise.protocols.privacy_amplification import PrivacyAmplification
from kwise.protocols.seedless import parity, von_neumann

__all__ = ["PrivacyAmplification", "parity", "von_neumann"]
