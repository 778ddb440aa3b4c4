import type { Expected } from "../model/expected.ts"
import type { Time } from "../model/time.ts"

/** What an entry is to be given. What is left out stays as it is. */
export interface Attributes {
  readonly mode?: number | undefined
  readonly uid?: number | undefined
  readonly gid?: number | undefined
  readonly time?: Time | undefined
  /** `null` removes one. */
  readonly xattrs?: Readonly<Record<string, string | null>> | undefined
}

/** What the planner saw at a path, and apply must still find. */
export interface Expect {
  readonly source: Expected
  readonly destination: Expected
  /** In the destination: the file to move, or the file to link to unless the plan writes that first. */
  readonly other?: Expected | undefined
}

export const CHANGE_REASONS = [
  "missing",
  "source-newer",
  "destination-newer",
  "size-differs",
  "content-differs",
  "times-ignored",
  "target-differs",
  "not-linked",
  "linked-elsewhere",
  "renamed",
  "extraneous",
  "leftover",
  "owner-differs",
  "mode-differs",
  "xattrs-differ",
  "time-differs",
  "contents-changed",
  "undo",
] as const

/** A skip for one of these reasons makes the exit code 1. */
const FAILURES = ["unreadable", "unsupported", "in-the-way", "stale", "dependency", "changed-since"] as const
export const SKIP_REASONS = [
  "unchanged",
  "excluded",
  "special",
  "vanished",
  "destination-newer",
  "mount-point",
  "holds-undo",
  ...FAILURES,
] as const

export type ChangeReason = (typeof CHANGE_REASONS)[number]
export type SkipReason = (typeof SKIP_REASONS)[number]

interface At {
  readonly path: string
  readonly expect: Expect
}

/** What sets one kind of change apart from the others. */
export type Verb =
  | { readonly action: "mkdir" | "delete" | "chown" | "xattr" | "touch" }
  | { readonly action: "chmod"; readonly was: number }
  | { readonly action: "copy"; readonly size: number; readonly fillsHoles?: boolean | undefined }
  | { readonly action: "symlink"; readonly target: string }
  /** `to` is a path of the destination, or of the `earlier` copy, whose attributes the action then carries. */
  | { readonly action: "link"; readonly to: string; readonly earlier?: string | undefined }
  | { readonly action: "move"; readonly from: string }
  /** Only in the plan of an undo: puts back what an apply kept. */
  | { readonly action: "restore"; readonly slot: number }

/** A change carries the attributes that it gives, so that whatever carries it out needs no flags. */
export type Change = At & Verb & { readonly reason: ChangeReason; readonly attributes: Attributes }

export interface Skip extends At {
  readonly action: "skip"
  readonly reason: SkipReason
  /** The cause, where the reason alone does not tell it. */
  readonly detail?: string | undefined
}

/** One line of a plan. */
export type Action = Change | Skip

export type ActionName = Action["action"]

/** These put something under their path. */
export const CREATIONS = ["mkdir", "copy", "symlink", "link", "move", "restore"] as const
/** These change only the attributes of something that exists. */
export const ADJUSTMENTS = ["chown", "chmod", "xattr", "touch"] as const
export const CHANGES: ReadonlyArray<Change["action"]> = [...CREATIONS, ...ADJUSTMENTS, "delete"]
export const ACTION_NAMES: ReadonlyArray<ActionName> = [...CHANGES, "skip"]

export interface Plan<Actions = ReadonlyArray<Action>> {
  readonly actions: Actions
  /** Skips that are counted, but not among the actions. */
  readonly unlisted: { readonly unchanged: number; readonly excluded: number }
  /** What it gives up on, though no path fails for it. */
  readonly notices?: ReadonlyArray<string> | undefined
}

/** What became of an action. */
export type Outcome = { readonly result: "done" } | { readonly result: "skipped" | "failed"; readonly error?: string }

export const isChange = (action: Action): action is Change => action.action !== "skip"

/** Such a link stands in for a copy: it needs nothing else of the destination. */
export const linksEarlier = (action: Action): boolean => action.action === "link" && action.earlier !== undefined

export const isFailure = (action: Action): boolean =>
  action.action === "skip" && (FAILURES as ReadonlyArray<string>).includes(action.reason)

export const isAdjustment = ({ action }: Action): boolean => (ADJUSTMENTS as ReadonlyArray<string>).includes(action)

/** Whether it puts an entry in the place of another of its kind. One of another kind has a `delete` of its own. */
export const isReplacement = (action: Action): boolean =>
  (CREATIONS as ReadonlyArray<string>).includes(action.action) &&
  action.expect.destination !== null &&
  action.expect.destination.kind === action.expect.source?.kind

/** What the action makes, changes or removes. */
export const subjectOf = ({ action, expect }: Action): Expected =>
  action === "delete" ? expect.destination : (expect.source ?? expect.destination)

/** The action, left out for a reason that came up after planning. */
export const skipped = ({ path, expect }: At, reason: SkipReason, detail?: string): Skip => ({
  action: "skip",
  path,
  reason,
  expect,
  detail,
})
