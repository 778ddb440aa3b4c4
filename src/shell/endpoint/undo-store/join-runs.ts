// Joins runs into the last of them. That one first gets what the others keep, then its new journal in one rename, and
// only then do the others go. After a crash in between there are runs too many, which find nothing to take back.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Reader, readAll } from "../../../core/sync/format/json-lines.ts"
import { amendmentsReader, journalReader } from "../../../core/sync/format/read-journal.ts"
import { journalLines } from "../../../core/sync/format/write.ts"
import type { RootInfo } from "../../../core/sync/model/root-info.ts"
import type { Run } from "../../../core/sync/model/run.ts"
import { amended } from "../../../core/sync/undo/amendment.ts"
import { joined } from "../../../core/sync/undo/join.ts"
import type { Journal, JournalEntry } from "../../../core/sync/undo/journal.ts"
import { likeness } from "../../../core/sync/undo/likeness.ts"
import { fatesIn, isLargeDeletion } from "../../../core/sync/undo/versions.ts"
import { worked } from "../../disk/errors.ts"
import { flushEntry } from "../operations/flush.ts"
import { writeWhole } from "../root/small-files.ts"
import { JOURNAL } from "./run-files.ts"
import type { UndoStore } from "./undo-store.ts"

/** A run is joined again and again within its minute, so a large one is left as it is. */
const MOST_JOURNAL_BYTES = 128 << 10

/** Runs that can be one, the newest first. Each has its slots moved up by its `offset`. */
interface Group {
  readonly members: ReadonlyArray<{ readonly run: Run; readonly offset: number; readonly slots: ReadonlyArray<number> }>
  /** Missing under `--no-undo`, where a run is only a mark. */
  readonly journal: (Journal & { readonly entries: ReadonlyArray<JournalEntry> }) | undefined
}

/** Nothing, for a run that must stay by itself. */
const groupOf = (store: UndoStore, run: Run, offset: number): Group | undefined => {
  if (run.kind === "unkept") return { members: [{ run, offset, slots: [] }], journal: undefined }
  const files = store.filesOf(run.id)
  if (run.state !== "finished" || files.places().length > 1 || files.journalBytes() > MOST_JOURNAL_BYTES)
    return undefined
  const parse = <A>(reader: Reader<A>, bytes: Uint8Array): A => Either.getOrThrowWith(readAll(reader, [bytes]), Error)
  const { bytes, kept, amendments = 0 } = files.read({ run: run.id, offset: 0 })
  const later = Array.from({ length: amendments }, (_, amendment) => files.read({ run: run.id, offset: 0, amendment }))
  const journal = amended(
    parse(journalReader(), bytes),
    later.flatMap((each) => [...parse(amendmentsReader(), each.bytes).entries]),
  )
  const entries = [...journal.entries]
  const isWhole = entries.every(({ slot }) => slot === undefined || kept.includes(slot))
  if (!isWhole || isLargeDeletion(fatesIn(journal))) return undefined
  const moved = entries.map((entry) => (entry.slot === undefined ? entry : { ...entry, slot: entry.slot + offset }))
  return { members: [{ run, offset, slots: kept }], journal: { ...journal, entries: moved } }
}

const nextOffset = ({ members }: Group): number =>
  Math.max(0, ...members.flatMap(({ offset, slots }) => slots.map((slot) => offset + slot + 1)))

const both = (earlier: Group, later: Group, info: Pick<RootInfo, "traits" | "account">): Group | undefined => {
  const members = [...later.members, ...earlier.members]
  const [first, second] = [earlier.journal, later.journal]
  if (!first || !second) return first === second ? { members, journal: undefined } : undefined
  const entries = joined(first.entries, second.entries, likeness({ ...info, run: members[0]!.run, journal: first }))
  return entries && { members, journal: { ...second, entries, rounds: (first.rounds ?? 1) + (second.rounds ?? 1) } }
}

const rewrite = (store: UndoStore, { members: [last, ...others], journal }: Group, flush: boolean): void => {
  const wanted = new Set(journal!.entries.map(({ slot }) => slot))
  store.filesOf(last!.run.id).inFolder((target) => {
    for (const { run, offset, slots } of others) {
      store.filesOf(run.id).inFolder((folder) => {
        for (const slot of slots.filter((each) => wanted.has(each + offset))) {
          const [name, newName] = [String(slot), String(slot + offset)]
          if (!worked(() => folder.link(name, target, newName))) folder.move(name, target, newName)
        }
      })
    }
    if (flush) flushEntry(target)
    writeWhole(target, JOURNAL, Buffer.from(`${[...journalLines(journal!)].join("\n")}\n`), flush)
    for (const slot of last!.slots) if (!wanted.has(slot)) target.unlink(String(slot))
  })
}

export const joinRuns = (
  store: UndoStore,
  info: Pick<RootInfo, "traits" | "account">,
  ids: ReadonlyArray<number>,
  flush: boolean,
): Effect.Effect<ReadonlyArray<Run>, unknown> =>
  Effect.gen(function* () {
    const groups: Array<Group | undefined> = []
    for (const run of store.runs(ids).toReversed()) {
      const later = groups.at(-1)
      const earlier = later && groupOf(store, run, nextOffset(later))
      const grown = earlier && both(earlier, later, info)
      if (grown) groups[groups.length - 1] = grown
      else groups.push(groupOf(store, run, 0))
    }
    for (const group of groups) {
      if (!group || group.members.length === 1) continue
      const [last, ...others] = group.members.map(({ run }) => run)
      if (group.journal) rewrite(store, group, flush)
      for (const { id } of others) yield* store.drop(id)
      if (group.journal) yield* store.markEnded(last!.id, "finished", flush, "light")
    }
    return store.runs(ids)
  })
