import { startHistory } from "../cli/history/start.ts"

startHistory("folders")
