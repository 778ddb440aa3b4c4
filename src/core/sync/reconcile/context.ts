import type { ModeChange } from "../model/chmod.ts"
import type { SyncOptions } from "../model/options.ts"
import type { PlanInput } from "../model/plan-input.ts"
import type { Precision } from "../model/time.ts"
import type { Questioner } from "./answers.ts"
import type { Choice } from "./choose.ts"
import type { HardLinks } from "./hard-links.ts"

/** What every decision may consult. */
export interface Context extends PlanInput {
  readonly options: SyncOptions
  readonly precision: Precision
  readonly questioner: Questioner
  readonly links: HardLinks
  readonly choice: Choice
  readonly chmod: ModeChange | undefined
  /** Messages about what the plan leaves undone, such as times that may not be set. Each is printed once. */
  readonly notices: Set<string>
}
