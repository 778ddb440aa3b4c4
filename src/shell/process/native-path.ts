import { hasStrayBytes, textToBytes } from "../../core/text/bytes.ts"

/** The path as `node:fs` needs it: given a string, it would replace the bytes that are not UTF-8. */
export const nativePath = (path: string): string | Buffer =>
  hasStrayBytes(path) ? Buffer.from(textToBytes(path)) : path
