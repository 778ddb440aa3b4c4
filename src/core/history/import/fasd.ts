// The format of z, with files among the folders.
import type { Format } from "./format.ts"
import { z } from "./z.ts"

export const fasd: Format = { ...z, name: "fasd", kinds: ["folders", "files"] }
