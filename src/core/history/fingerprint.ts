const avalanche = (hash: number): string => {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  return ((mixed ^ (mixed >>> 13)) >>> 0).toString(36).padStart(7, "0")
}

/** 64 bits that stand for the text. Stores hold these, so the function must never change. It is not cryptographic. */
export const fingerprint = (text: string): string => {
  let a = 0x811c9dc5
  let b = text.length
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at)
    a = Math.imul(a ^ unit, 0x9e3779b1)
    a ^= a >>> 15
    b = Math.imul(b + a + unit, 0xc2b2ae35)
    b ^= b >>> 13
  }
  return avalanche(a) + avalanche(b)
}
