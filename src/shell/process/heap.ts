import v8 from "node:v8"
import vm from "node:vm"

const FLAGS = ["--heap-growing-percent=10", "--no-allocation-site-pretenuring", "--semi-space-growth-factor=1"]

/**
 * Left alone, V8 lets a heap grow to four times what is alive, enlarges its nursery, and puts objects straight into the
 * old generation where others from the same line have lived long. Over a million files that costs hundreds of
 * megabytes. Stopping it costs time and voids V8's compiled code, so this is only for a run that has proved huge.
 */
export const keepHeapSmall = (): void => v8.setFlagsFromString(FLAGS.join(" "))

/** V8 collects only when it allocates, so a process that goes idle after much work would keep all its garbage. */
export const collectGarbage = (): void => {
  v8.setFlagsFromString("--expose-gc")
  const collect = vm.runInNewContext("gc") as () => void
  // The second frees the buffers that the first has found dead, and shrinks the nursery.
  collect()
  collect()
}
