// The planner cannot read files. It notes what it would like to know, and is run again with the answers.
import type { Unreadable } from "../model/entry.ts"

export interface FileRef {
  readonly path: string
  readonly size: number
  /** Set if it is not in the destination, but in this earlier copy. */
  readonly earlier?: string | undefined
}

const keyOf = ({ path, earlier }: FileRef): string => (earlier === undefined ? path : `${earlier}\0${path}`)

export type Side = "source" | "destination"

export interface Questions {
  /** Has this file the same bytes on both sides? */
  readonly equal: ReadonlyArray<FileRef>
  /** What is this file's digest? */
  readonly source: ReadonlyArray<FileRef>
  readonly destination: ReadonlyArray<FileRef>
}

export interface Answers {
  readonly equal: ReadonlyMap<string, boolean | Unreadable>
  readonly source: ReadonlyMap<string, string | Unreadable>
  readonly destination: ReadonlyMap<string, string | Unreadable>
}

export const NO_ANSWERS: Answers = { equal: new Map(), source: new Map(), destination: new Map() }

export const hasQuestions = ({ equal, source, destination }: Questions): boolean =>
  equal.length + source.length + destination.length > 0

/** The answers to a draft's questions, in their order. */
export interface Replies {
  readonly equal: ReadonlyArray<boolean | Unreadable>
  readonly source: ReadonlyArray<string | Unreadable>
  readonly destination: ReadonlyArray<string | Unreadable>
}

/** Whether any answer differs from what the planner assumed, so that it must plan again. */
export const contradictsDraft = ({ equal, source, destination }: Replies): boolean =>
  source.length + destination.length > 0 || equal.some((reply) => reply !== true)

const merged = <A>(known: ReadonlyMap<string, A>, files: ReadonlyArray<FileRef>, replies: ReadonlyArray<A>) => {
  const all = new Map(known)
  files.forEach((file, index) => all.set(keyOf(file), replies[index]!))
  return all
}

export const withReplies = (known: Answers, asked: Questions, replies: Replies): Answers => ({
  equal: merged(known.equal, asked.equal, replies.equal),
  source: merged(known.source, asked.source, replies.source),
  destination: merged(known.destination, asked.destination, replies.destination),
})

export class Questioner {
  readonly questions: Record<keyof Questions, FileRef[]> = { equal: [], source: [], destination: [] }
  readonly #answers: Answers

  constructor(answers: Answers) {
    this.#answers = answers
  }

  /** Whether the file has the same bytes on both sides. Until that is answered it says yes, which plans the least work. */
  equal(path: string, size: number): boolean | Unreadable {
    const { equal } = this.#answers
    // A lookup would hash the path, even in an empty map.
    const answer = size === 0 || (equal.size === 0 ? undefined : equal.get(path))
    if (answer === undefined) this.questions.equal.push({ path, size })
    return answer ?? true
  }

  /** The file's digest. Nothing, if it has yet to be answered or the file cannot be read. */
  digest(side: Side, path: string, size: number, earlier?: string): string | undefined {
    const file = earlier === undefined ? { path, size } : { path, size, earlier }
    const answer = this.#answers[side].get(keyOf(file))
    if (answer === undefined) this.questions[side].push(file)
    return typeof answer === "string" ? answer : undefined
  }
}
