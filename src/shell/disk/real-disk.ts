import { loadKoffi } from "../process/koffi.ts"
import type { Disk } from "./disk.ts"
import { linuxDisk } from "./linux/disk.ts"
import type { Koffi } from "./linux/libc.ts"
import { portableDisk } from "./portable/disk.ts"

/** The Linux disk where it can serve, and otherwise the portable one. `home` is a folder inside the package. */
export const realDisk = (home: string): Disk => {
  const isChecked = process.platform === "linux" && (process.arch === "x64" || process.arch === "arm64")
  if (!isChecked || process.env.HYLA_DISK === "portable") return portableDisk
  try {
    return linuxDisk(loadKoffi(home) as Koffi)
  } catch {
    return portableDisk
  }
}
