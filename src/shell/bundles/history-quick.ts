export { runQuickly } from "../cli/history/quick.ts"
