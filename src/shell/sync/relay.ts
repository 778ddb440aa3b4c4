// Carries files between two endpoints that share no disk, sending only what the destination lacks.
import * as Effect from "effect/Effect"
import { lengthOf } from "../../core/delta/delta.ts"
import { inStretches, newRanges, type Stretch } from "../../core/delta/patch.ts"
import { blockSizeFor } from "../../core/delta/signature.ts"
import type { BatchSize } from "../../core/sync/schedule/batches.ts"
import { bytesOf, type CopyStep, type Problem, type Step } from "../../core/sync/schedule/step.ts"
import { giveBack } from "../transport/buffers.ts"
import type { Endpoint, EndpointError } from "../endpoint/interface/endpoint.ts"
import type { Basis, Content, Outline, Recipe, SourceFile, Wanted } from "../endpoint/interface/messages.ts"
import { drawKey } from "../endpoint/operations/hashes.ts"
import { pacer } from "./pace.ts"

type Problems = Effect.Effect<ReadonlyArray<Problem>, EndpointError>
type Groundwork = Basis & { readonly own: Outline | undefined }

const BATCH: BatchSize = { items: 1000, bytes: 4 << 20 }
/** From this size on a file travels in stretches, and can be resumed. */
const LARGE = 2 << 20
const STRETCH = { new: 1 << 20, old: 32 << 20 }
const BURST_SECONDS = 0.1
const STRETCHES_IN_FLIGHT = 6
/** Below this, finding out what need not be sent costs more than sending it. */
const WORTH_A_DELTA = 32 << 10
const NOTHING_READ = { data: new Uint8Array(), problems: [] }
const NO_BASIS: Basis = { arrived: [] }

const fileOf = ({ id, path, source, prefixDigest }: CopyStep): SourceFile => ({
  id,
  path,
  seen: source,
  isGrowing: prefixDigest === undefined ? undefined : true,
})
// A spread would be slow, and a first copy makes one for every file.
const wantedOf = (step: CopyStep, ranges: Wanted["ranges"], changed: Wanted["changed"]): Wanted =>
  Object.assign(fileOf(step), { ranges, changed })
const allNew = ({ source: { size } }: CopyStep): Recipe => ({ pieces: [{ kind: "new", length: size }], resumeAt: 0 })

/** The recipe, if it adds up to the file and leaves nothing unchecked. It may come from another machine. */
const vetted = ({ id, source: { size } }: CopyStep, recipe: Recipe | Problem | undefined): Recipe | Problem => {
  if (recipe && "cause" in recipe) return { ...recipe, id }
  const reuses = recipe && (recipe.resumeAt > 0 || recipe.pieces.some(({ kind }) => kind === "old"))
  return recipe &&
    lengthOf(recipe.pieces) === size &&
    recipe.resumeAt <= size &&
    (!reuses || recipe.digest !== undefined)
    ? recipe
    : { id, kind: "failed", cause: "the other side described it wrongly" }
}

export class Relay {
  bytesCopied = 0
  readonly batch: BatchSize
  /** Under a limit, no more than this is sent at once. */
  readonly #burst: number
  readonly #pace: (bytes: number) => Effect.Effect<void>
  readonly #source: Endpoint
  readonly #destination: Endpoint
  readonly #sparse: ReadonlySet<string>

  /** `sparse` are the source's files that seem to have holes. `rate` is in bytes a second. */
  constructor(source: Endpoint, destination: Endpoint, sparse: ReadonlySet<string>, rate: number = Infinity) {
    this.#burst = Math.ceil(Math.max(rate * BURST_SECONDS, 1024))
    this.#pace = rate === Infinity ? () => Effect.void : pacer(rate)
    this.batch = { ...BATCH, bytes: Math.min(BATCH.bytes, this.#burst) }
    this.#sparse = sparse
    this.#source = source
    this.#destination = destination
  }

  /** A file that does not come out right from a delta or a resumed part is sent again, whole. */
  execute(steps: ReadonlyArray<Step>): Problems {
    return Effect.flatMap(this.#send(steps, true), (problems) => {
      const again = new Set(problems.filter(({ kind }) => kind === "mismatch").map(({ id }) => id))
      if (again.size === 0) return Effect.succeed(problems)
      const spoilt = steps.filter(({ id }) => again.has(id))
      this.bytesCopied -= spoilt.reduce((sum, step) => sum + bytesOf(step), 0)
      return Effect.map(this.#send(spoilt, false), (more) => [...problems.filter(({ id }) => !again.has(id)), ...more])
    })
  }

  /** What the destination has of these files. Meanwhile this machine hashes its large ones, under the same key. */
  #bases(steps: ReadonlyArray<CopyStep>): Effect.Effect<ReadonlyMap<number, Groundwork>, EndpointError> {
    const paths = steps.map(({ path }) => path)
    const isKeyed = [this.#source, this.#destination].every(({ capabilities }) => capabilities.includes("keyed-deltas"))
    const key = drawKey()
    const outlineOf = (step: CopyStep): Effect.Effect<Outline | undefined, EndpointError> =>
      isKeyed && this.#source.shortcuts && step.found?.kind === "file" && step.found.size >= LARGE
        ? this.#source.shortcuts.outline({ file: fileOf(step), key, blockSize: blockSizeFor(step.found.size) })
        : Effect.succeed(undefined)
    return Effect.zipWith(
      isKeyed ? this.#destination.keyedBasis({ paths, key }) : this.#destination.basis(paths),
      Effect.forEach(steps, outlineOf),
      (bases, outlines) => new Map(steps.map(({ id }, at) => [id, { ...(bases[at] ?? NO_BASIS), own: outlines[at] }])),
      { concurrent: true },
    )
  }

  #isLarge({ source }: CopyStep): boolean {
    return source.size >= Math.min(LARGE, this.#burst)
  }

  #read(wanted: ReadonlyArray<Wanted>): ReturnType<Endpoint["read"]> {
    const bytes = wanted.flatMap(({ ranges }) => ranges).reduce((sum, [, length]) => sum + length, 0)
    return Effect.zipRight(
      this.#pace(bytes),
      Effect.suspend(() => this.#source.read(wanted)),
    )
  }

  #send(steps: ReadonlyArray<Step>, reuse: boolean): Problems {
    return Effect.gen(this, function* () {
      const copies = steps.filter((step) => step.kind === "copy")
      const recipes = yield* this.#recipes(copies, reuse)
      const problems: Problem[] = []
      const contents: Content[] = []
      const wanted: Wanted[] = []
      for (const step of copies) {
        const recipe = recipes.get(step.id) ?? allNew(step)
        if ("cause" in recipe) problems.push(recipe)
        else if (this.#isLarge(step)) {
          problems.push(...(yield* this.#sendPart(step, recipe)))
          contents.push({ id: step.id, digest: recipe.digest })
        } else {
          const stretch = { position: 0, pieces: recipe.pieces }
          wanted.push(wantedOf(step, newRanges(stretch), recipe.changed))
          contents.push({ id: step.id, stretch, digest: recipe.digest })
        }
      }
      const read = wanted.length > 0 ? yield* this.#read(wanted) : NOTHING_READ
      const failed = new Set([...problems, ...read.problems].map(({ id }) => id))
      const isSound = ({ id }: { readonly id: number }): boolean => !failed.has(id)
      const request = { steps: steps.filter(isSound), contents: contents.filter(isSound), bytes: read.data }
      const executed = yield* this.#destination.execute(request)
      giveBack(read.data)
      this.bytesCopied += wanted.reduce((sum, { seen }) => sum + seen.size, 0)
      return [...problems, ...read.problems, ...executed]
    })
  }

  #recipes(
    copies: ReadonlyArray<CopyStep>,
    reuse: boolean,
  ): Effect.Effect<ReadonlyMap<number, Recipe | Problem>, EndpointError> {
    return Effect.gen(this, function* () {
      const mayHaveBasis = (step: CopyStep): boolean =>
        this.#isLarge(step) || (step.found !== null && step.source.size >= WORTH_A_DELTA)
      const asked = reuse ? copies.filter(mayHaveBasis) : []
      const bases = asked.length > 0 ? yield* this.#bases(asked) : undefined
      const described = copies.filter((step) => mayHaveBasis(step) || this.#sparse.has(step.path))
      const files = described.map((step) => ({ ...fileOf(step), ...(bases?.get(step.id) ?? NO_BASIS) }))
      const recipes = files.length > 0 ? yield* this.#source.recipe(files) : []
      return new Map(described.map((step, index) => [step.id, vetted(step, recipes[index])]))
    })
  }

  #sendPart(step: CopyStep, { pieces, resumeAt, changed }: Recipe): Problems {
    return Effect.gen(this, function* () {
      const { id, path } = step
      const problems = [...(yield* this.#destination.startPart({ id, path, keep: resumeAt }))]
      this.bytesCopied += resumeAt
      const send = (stretch: Stretch): Effect.Effect<void, EndpointError> =>
        Effect.gen(this, function* () {
          if (problems.length > 0) return
          const ranges = newRanges(stretch)
          const read = ranges.length > 0 ? yield* this.#read([wantedOf(step, ranges, changed)]) : NOTHING_READ
          problems.push(...read.problems)
          if (problems.length === 0) {
            problems.push(...(yield* this.#destination.writePart({ id, path, stretch, bytes: read.data })))
          }
          giveBack(read.data)
          this.bytesCopied += lengthOf(stretch.pieces)
        })
      yield* Effect.forEach(
        inStretches(pieces, resumeAt, { ...STRETCH, new: Math.min(STRETCH.new, this.#burst) }),
        send,
        {
          concurrency: STRETCHES_IN_FLIGHT,
          discard: true,
        },
      )
      return problems.slice(0, 1)
    })
  }
}
