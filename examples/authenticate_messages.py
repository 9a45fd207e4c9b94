"""Authenticate three messages under one key, and prove the same construction at a toy size."""

from kwise import InputError, constructions, protocols, verify

code = constructions.authentication_code(message_bits=2**33, tag_bits=64, k=4, deception="2^-63")
print(code)
print(code.claims[0])

key = protocols.AuthenticationKey(code)
sent = [(message, key.tag(message)) for message in (b"open valve 7", b"close valve 7", b"report")]
for message, tag in sent:
    print(message, tag.hex(), "accepted" if key.check(message, tag) else "rejected")
print("altered:", "accepted" if key.check(b"open valve 8", sent[0][1]) else "rejected")

try:
    key.tag(b"a fourth message")
except InputError as error:
    print("refused:", error)

# With 2^14 keys, every forger can be tried.
toy = constructions.power_sum_code(message_bits=3, tag_bits=2, k=4, degree=6)
finding = verify.claims(toy).findings[0]
print(finding)
print("best forgery:", finding.witness)
