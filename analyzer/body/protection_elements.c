/* Extension, encryption and signing, which all bodies share: TS 33.180 9.3, TS 24.379 6.6 and F.6. */
#include "body/elements.h"

#define W3C(name, type, ...) MCX_ELEMENT(name, type, __VA_ARGS__, .flags = MCX_DEF_ANY_NAMESPACE)

const McxElementDef mcx_common_elements[] = {
    MCX_ELEMENT("anyExt", NONE, "Extensions", MCX_ELEM_EXTENSION),
    MCX_ATTRIBUTE("type", STRING, "Protection", MCX_ELEM_PROTECTION),
    W3C("EncryptedData", NONE, "Encrypted data", MCX_ELEM_CIPHERTEXT),
    MCX_ATTRIBUTE("Type", STRING, "Kind of encrypted data", .field = "encrypted_data_type"),
    W3C("EncryptionMethod", NONE, "Encryption method"),
    MCX_ATTRIBUTE("Algorithm", STRING, "Algorithm"),
    W3C("KeyInfo", NONE, "Key information"),
    W3C("KeyName", STRING, "Key identifier (XPK-ID)"),
    W3C("CipherData", NONE, "Cipher data"),
    W3C("CipherValue", STRING, "Ciphertext"),
    {0},
};

const McxElementDef mcx_signature_elements[] = {
    MCX_ELEMENT("signatures", NONE, "Signatures", MCX_ELEM_ROOT),
    W3C("Signature", NONE, "Signature"),
    W3C("SignedInfo", NONE, "Signed information"),
    W3C("CanonicalizationMethod", NONE, "Canonicalisation method"),
    W3C("SignatureMethod", NONE, "Signature method"),
    W3C("Reference", NONE, "Signed body"),
    MCX_ATTRIBUTE("URI", STRING, "Content-ID of the signed body"),
    W3C("DigestMethod", NONE, "Digest method"),
    W3C("DigestValue", STRING, "Digest"),
    W3C("SignatureValue", STRING, "Signature value"),
    {0},
};
