const DIGITS = Array.from("0123456789abcdefghijklmnopqrstuvwxyz", (digit) => digit.charCodeAt(0))

const avalanche = (hash: number): number => {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  return (mixed ^ (mixed >>> 13)) >>> 0
}

/** Seven digits for each half, in base 36. `toString(36)` would take longer than the hashing. */
const spell = (high: number, low: number): string => {
  const codes = Array<number>(14)
  for (let at = 6; at >= 0; at--, high = Math.floor(high / 36), low = Math.floor(low / 36)) {
    codes[at] = DIGITS[high % 36]!
    codes[at + 7] = DIGITS[low % 36]!
  }
  return String.fromCharCode(...codes)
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
  return spell(avalanche(a), avalanche(b))
}
