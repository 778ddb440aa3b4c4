import type { KindName } from "../../../core/history/kinds.ts"

/** What the help of each history calls an entry, and the entry and the word that its examples use. */
export const SAMPLES: Readonly<Record<KindName, { operand: string; entry: string; word: string }>> = {
  commands: { operand: "TEXT", entry: "'make test'", word: "docker" },
  folders: { operand: "DIR", entry: "~/src/pond", word: "src" },
  files: { operand: "FILE", entry: "notes.md", word: ".md" },
}
