// The destination's half of a copy between machines.
import { createHash } from "node:crypto"
import { lengthOf } from "../../../core/delta/delta.ts"
import { newLengthOf, patch, type Range, type Stretch } from "../../../core/delta/patch.ts"
import { blockSizeFor, signatureOf } from "../../../core/delta/signature.ts"
import { partName } from "../../../core/sync/model/own-names.ts"
import type { Problem } from "../../../core/sync/schedule/step.ts"
import { textToBytes } from "../../../core/text/bytes.ts"
import { type Base, Cursor, type Name } from "../../disk/cursor.ts"
import {
  closing,
  type FileStat,
  type OpenFolder,
  type ReadableFile,
  type Stat,
  type WritableFile,
} from "../../disk/disk.ts"
import { attempted, unless } from "../../disk/errors.ts"
import type { Basis, Messages } from "../interface/messages.ts"
import { blockHash, keyOf } from "./hashes.ts"
import { copyBytes, copyRange } from "./local-copy.ts"
import { Output } from "./output.ts"
import { eachWithProblems, StepError } from "./problems.ts"
import { chunksOf, digestOf } from "./reading.ts"
import type { Thread } from "./thread.ts"
import { type Filler, type RunSettings, Workspace } from "./workspace.ts"

export const RESUME_BLOCK: number = 1 << 20
const WRONG_LENGTH = "the other side sent the wrong number of bytes"
const SURELY_QUICK = 64 << 20

/** A delta and its check read the holes too. Where they are nearly all there is, sending the data is quicker. */
export const isWorthADelta = (stat: Stat): boolean =>
  stat.kind === "file" && stat.size > 0 && (stat.size <= SURELY_QUICK || stat.allocated >= stat.size / 16)

export const resumeDigest = (thread: Thread, file: ReadableFile, block: number): string =>
  digestOf(chunksOf(thread, file, [block * RESUME_BLOCK, RESUME_BLOCK]))

const partNameFor = (text: string): string =>
  partName(createHash("sha256").update(textToBytes(text)).digest("hex").slice(0, 16))

/** Where the part of a large file gathers: beside the file's own name, unless that disk cannot add to a file. */
const partOf = (space: Workspace, path: string): Name => {
  const { staging } = space.work
  if (staging && !space.seeks(path)) return [space.cursor("staging", staging).root, partNameFor(path)]
  const [folder, name] = space.locate({ path })
  return [folder, partNameFor(name)]
}

/** What `use` makes of a file. One that is missing or cannot be read is simply of no help. */
const ifHelpful = <A>(folder: OpenFolder, name: string, use: (file: ReadableFile, size: number) => A): A | undefined =>
  attempted(() => {
    const stat = folder.examine(name)
    return stat?.kind === "file" ? closing(folder.openFile(name), (file) => use(file, stat.size)) : undefined
  })

const basisOf = (thread: Thread, folder: OpenFolder, name: string, key: Uint8Array | undefined): Basis => ({
  signature: ifHelpful(folder, name, (file, size) =>
    isWorthADelta(file.stat())
      ? signatureOf(chunksOf(thread, file, [0, size]), blockSizeFor(size), blockHash(key), key)
      : undefined,
  ),
  arrived:
    ifHelpful(folder, partNameFor(name), (file, size) =>
      Array.from({ length: Math.floor(size / RESUME_BLOCK) }, (_, block) => resumeDigest(thread, file, block)),
    ) ?? [],
})

interface BasisJob {
  readonly base: Base
  readonly paths: ReadonlyArray<string>
  /** For those whose signatures are to be keyed. */
  readonly keys: ReadonlyMap<string, Uint8Array>
}

export const basis = (thread: Thread, job: BasisJob): ReadonlyArray<Basis> =>
  closing(new Cursor(thread.disk, job.base), (cursor) =>
    job.paths.map(
      (path) =>
        unless(["ENOENT", "ENOTDIR", "EACCES"], () => basisOf(thread, ...cursor.locate(path), job.keys.get(path))) ?? {
          arrived: [],
        },
    ),
  )

const writeStretch = (space: Workspace, path: string, output: Output, stretch: Stretch, sent: Uint8Array): void => {
  const write = (readOld: (range: Range) => Iterable<Uint8Array>): void => {
    for (const [position, bytes] of patch(stretch, readOld, sent)) output.write(bytes, position)
  }
  if (!stretch.pieces.some(({ kind }) => kind === "old")) return write(() => [])
  const [folder, name] = space.locate({ path })
  closing(folder.openFile(name), (old) => {
    if (!output.seeks) return write((range) => chunksOf(space.thread, old, range))
    // What stays is left to the kernel, which on some disks shares the blocks.
    write(() => [])
    let position = stretch.position
    for (const piece of stretch.pieces) {
      for (let [done, copied] = [0, 1]; piece.kind === "old" && done < piece.length && copied > 0; done += copied) {
        space.thread.checkpoint()
        copied = copyRange(space.thread, old, output, [piece.from + done, piece.length - done], position + done)
      }
      position += piece.length
    }
  })
}

/** A part is written to again, so it must be no link to anything else, and open to nobody else. */
const openPart = ([folder, name]: Name): WritableFile => {
  const file = folder.reopenFile(name)
  const { kind, inode } = file.stat()
  if (kind === "file" && inode === undefined) return file
  file.close()
  throw new StepError("its partial copy has been tampered with", { kind: "mismatch" })
}

type PartJob<Name extends keyof Messages> = Messages[Name]["request"] & { readonly work: RunSettings }

/** A part that cannot be written is removed: if the disk is full, it is what fills it. */
const withPart = (
  thread: Thread,
  job: PartJob<"startPart" | "writePart">,
  use: (space: Workspace) => void,
): Problem[] =>
  closing(new Workspace(thread, job.work), (space) => {
    const problems = eachWithProblems([job], () => use(space))
    const remove = ([folder, name]: Name): void => folder.unlink(name)
    if (problems.length > 0) eachWithProblems([job], () => remove(partOf(space, job.path)))
    return problems
  })

export const startPart = (thread: Thread, job: PartJob<"startPart">): Problem[] =>
  withPart(thread, job, (space) => {
    const [folder, name] = partOf(space, job.path)
    if (job.keep > 0) return closing(openPart([folder, name]), (file) => file.truncate(job.keep))
    unless(["ENOENT"], () => folder.unlink(name))
    folder.createFile(name).close()
  })

export const writePart = (thread: Thread, job: PartJob<"writePart">): Problem[] =>
  withPart(thread, job, (space) =>
    closing(openPart(partOf(space, job.path)), (file) => {
      const { position, pieces } = job.stretch
      if (job.bytes.length !== newLengthOf(job.stretch)) throw new StepError(WRONG_LENGTH)
      writeStretch(space, job.path, new Output(thread, file, true), job.stretch, job.bytes)
      if (job.work.flush !== "none") file.writeBehind([position, lengthOf(pieces)])
    }),
  )

/** Fills files from bytes that came with the batch, or that arrived earlier as a part. */
export const receiving = (
  space: Workspace,
  { contents, bytes }: Omit<Messages["execute"]["request"], "steps">,
): Filler => {
  let used = 0
  const supplies = new Map(
    contents.map(({ id, stretch, digest }) => {
      const length = stretch ? newLengthOf(stretch) : 0
      return [id, { stretch, digest, sent: bytes.subarray(used, (used += length)) }]
    }),
  )
  if (used !== bytes.length) throw new Error(WRONG_LENGTH)

  return ({ id, path, source: { size }, prefixDigest }, folder, name, finish) => {
    const supply = supplies.get(id)
    if (!supply) throw new StepError("its bytes were not sent")
    const { stretch, sent } = supply
    const digest = prefixDigest ?? supply.digest
    const verify = (output: Output): void => {
      output.end(size)
      if (digest !== undefined && digest !== output.digest(size, keyOf(digest))) {
        throw new StepError("it did not arrive as it was sent; run again", { kind: "mismatch" })
      }
    }
    const fillWith = (write: (output: Output) => void): void =>
      space.create(path, folder, name, (output) => {
        write(output)
        verify(output)
        finish(output.file)
      })
    if (stretch) return fillWith((output) => writeStretch(space, path, output, stretch, sent))

    const [holder, part] = partOf(space, path)
    if (holder !== folder) {
      try {
        return closing(openPart([holder, part]), (staged) =>
          fillWith((output) => copyBytes(space, staged, staged.stat() as FileStat, output)),
        )
      } finally {
        holder.unlink(part)
      }
    }
    // The check takes long, and only under the name of a part does the file outlast an interruption.
    closing(openPart([holder, part]), (file) => {
      const output = new Output(space.thread, file, true)
      output.skipTo((file.stat() as FileStat).size)
      verify(output)
    })
    folder.move(part, folder, name)
    closing(folder.reopenFile(name), finish)
  }
}
