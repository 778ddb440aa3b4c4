// Gets events from the source where it can, and otherwise has the agenda poll.
import { type Agenda, HOUR } from "../../../core/sync/watch/agenda.ts"
import type { Root } from "../../../core/sync/guards/roots.ts"
import type { FolderEvents, OnEvents } from "../../disk/folder-events.ts"
import { describeError, errorCode } from "../../process/system-error.ts"

/** Where events can be lost without a word, everything is looked at this often. */
const UNRELIABLE_MILLISECONDS = 300_000

export interface EventSettings {
  readonly openEvents: (root: string, onEvents: OnEvents) => FolderEvents
  /** Look everywhere after so many milliseconds, and take no events. */
  readonly poll?: number | undefined
}

const whyNoEvents = ({ traits, composition, label }: Root): string | undefined => {
  if (composition) return "-L and --files-from can reach outside the folders that are watched"
  return traits.knownBy === "type" ? undefined : `${label} is on ${traits.name}, which may change without an event`
}

export class SourceEvents {
  /** Why it polls, if that was not asked for. */
  cause: string | undefined
  readonly #open: () => FolderEvents
  readonly #agenda: Agenda
  readonly #poll: number | undefined
  #events: FolderEvents | undefined

  constructor(source: Root, { openEvents, poll }: EventSettings, agenda: Agenda, onEvents: OnEvents) {
    this.#open = () => openEvents(source.path, onEvents)
    this.#agenda = agenda
    this.#poll = poll
    this.cause = poll === undefined ? whyNoEvents(source) : undefined
    this.#setRhythm()
  }

  /** Starts with no folder, so that those which have left the tree are watched no more. False if it polls. */
  restart(): boolean {
    this.close()
    if (this.#poll === undefined && this.cause === undefined) this.#orPoll(() => (this.#events = this.#open()))
    this.#setRhythm()
    return this.#events !== undefined
  }

  readonly add = (folder: string): void => this.#orPoll(() => this.#events?.add(folder))

  close(): void {
    this.#events?.close()
    this.#events = undefined
  }

  #orPoll(call: () => void): void {
    try {
      call()
    } catch (error) {
      const limit = { ENOSPC: "watches", EMFILE: "instances" }[errorCode(error) ?? ""]
      this.cause = limit
        ? `the system has no inotify ${limit} left (raise fs.inotify.max_user_${limit}, or exclude some folders)`
        : `the source cannot be watched: ${describeError(error)}`
      this.close()
      this.#setRhythm()
      // The agenda may have its next look at everything an hour away.
      this.#agenda.lookEverywhere()
    }
  }

  #setRhythm(): void {
    const events = this.#events
    const interval = events ? (events.isReliable ? HOUR : UNRELIABLE_MILLISECONDS) : (this.#poll ?? "unhurried")
    this.#agenda.rhythm = { interval, hasEvents: events !== undefined }
  }
}
