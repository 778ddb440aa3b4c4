import type { KindName } from "../../core/history/kinds.ts"
import { runCommand } from "../cli/framework/main.ts"
import { withEntryAsOperand } from "../cli/history/adding.ts"
import { historyGroups } from "../cli/history/groups.ts"
import { commandArguments } from "../process/arguments.ts"

export const run = (kind: KindName): void => runCommand(historyGroups[kind](), withEntryAsOperand(commandArguments()))
