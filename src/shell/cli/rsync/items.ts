// Prints rsync's lines for the changes of a run, and adds them to its log.
import { nameOf } from "../../../core/sync/model/path.ts"
import type { Outcome } from "../../../core/sync/plan/action.ts"
import type { PackedPlan } from "../../../core/sync/plan/action-list.ts"
import { type Item, itemize } from "../../../core/sync/render/itemize.ts"
import { itemLine } from "../../../core/sync/render/out-format.ts"
import { Stats } from "../../../core/sync/render/stats.ts"
import type { RsyncValues } from "../../../core/sync/request/rsync-arguments.ts"
import type { RsyncOutput } from "../../../core/sync/request/rsync-output.ts"
import type { Session } from "../../sync/scan.ts"
import type { Screen } from "../sync/screen.ts"
import type { Log } from "./log-file.ts"

const SHOWN_AT_ONCE = 1000

export class Items {
  readonly stats: Stats = new Stats()
  readonly #items: Iterator<Item, void>
  readonly #show: (items: ReadonlyArray<Item>) => void
  #next: IteratorResult<Item, void> | undefined

  constructor(
    screen: Screen,
    log: Log | undefined,
    session: Session,
    plan: PackedPlan,
    output: RsyncOutput,
    values: RsyncValues,
  ) {
    const { eightBit } = values
    const prints = !values.quiet && !values.json && (output.format !== undefined || output.listsDeletions)
    const { name, relative, folder, paths: [first = ""] = [] } = session.options.sources ?? {}
    const isAbsolute = relative === true && folder !== undefined && /^\/(?!.*\/\.\/|\.\/)/s.test(first)
    const oldName = name && nameOf(first)
    const settings = {
      isSent: session.destination.endpoint.shortcuts === undefined,
      listsAll: output.listsAll,
      oldName,
    }
    this.#items =
      prints || log || output.stats > 1 ? itemize(plan.actions, session.input, session.options, settings) : [].values()
    this.#show = (items) => {
      for (const item of items) this.stats.add(item)
      if (prints) screen.print(items.flatMap((item) => itemLine(item, { ...output, eightBit, isAbsolute }) ?? []))
      log?.(
        items.flatMap(
          (item) => itemLine(item, { format: output.logFormat, listsDeletions: true, eightBit, isAbsolute }) ?? [],
        ),
      )
    }
  }

  /** Shows, in order, those that are known to be done. */
  advance(outcomeOf: (index: number) => Outcome | undefined): void {
    const done: Item[] = []
    for (this.#next ??= this.#items.next(); !this.#next.done; this.#next = this.#items.next()) {
      const item = this.#next.value
      const outcome = outcomeOf(item.index)
      // An old folder gets its attributes last of all, and must not hold up what is in it.
      if (!outcome && !item.code.startsWith(".d")) break
      if (!outcome || outcome.result === "done" || (outcome.result === "skipped" && item.code.endsWith(" ")))
        done.push(item)
      if (done.length === SHOWN_AT_ONCE) this.#show(done.splice(0))
    }
    if (done.length > 0) this.#show(done)
  }
}
