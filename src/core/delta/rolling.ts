// A polynomial checksum modulo 2³². Moving its window by one byte takes two multiplications.

const M = 0x01000193
const M2 = Math.imul(M, M)
const M3 = Math.imul(M2, M)
const M4 = Math.imul(M3, M)

export const checksum = (bytes: Uint8Array): number => {
  let sum = 0
  let at = 0
  // Four bytes a turn, so that the multiplications do not wait for each other.
  for (const end = bytes.length - 3; at < end; at += 4) {
    const next =
      Math.imul(bytes[at]!, M3) + Math.imul(bytes[at + 1]!, M2) + Math.imul(bytes[at + 2]!, M) + bytes[at + 3]!
    sum = (Math.imul(sum, M4) + next) | 0
  }
  for (; at < bytes.length; at++) sum = (Math.imul(sum, M) + bytes[at]!) | 0
  return sum
}

/** What a byte weighs once it has passed through a window of this length. */
export const weightOfLeaving = (length: number): number => {
  let weight = 1
  for (let i = 0; i < length; i++) weight = Math.imul(weight, M)
  return weight
}

export const roll = (sum: number, leaving: number, weight: number, entering: number): number =>
  (Math.imul(sum, M) - Math.imul(leaving, weight) + entering) | 0
