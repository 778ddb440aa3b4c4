const [LABELS, UNIT, ROW, TOP] = [400, 200, 22, 34]

/** An SVG with a bar for each ratio to rsync. Left of the line, hyla is faster. */
export const chartOf = (results) => {
  const bars = results.flatMap(({ suite, name, peers }) =>
    peers
      .filter(({ label }) => label.startsWith("rsync"))
      .map(({ ratio }) => ({ name: suite === "remote" ? `ssh: ${name}` : name, ratio })),
  )
  const width = LABELS + UNIT * Math.max(1.5, ...bars.map(({ ratio }) => ratio)) + 50
  const height = TOP + bars.length * ROW + 10
  const shapes = bars.flatMap(({ name, ratio }, index) => {
    const y = TOP + index * ROW
    const length = Math.round(ratio * UNIT)
    return [
      `<text x="${LABELS - 8}" y="${y + 12}" text-anchor="end">${name.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</text>`,
      `<rect x="${LABELS}" y="${y}" width="${length}" height="16" fill="${ratio <= 1 ? "#2e8b57" : "#c8553d"}"/>`,
      `<text x="${LABELS + length + 6}" y="${y + 12}">${ratio.toFixed(2)}</text>`,
    ]
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${Math.round(width)}" height="${height}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="${LABELS + UNIT}" y="18" text-anchor="middle">hyla's time, where rsync's is 1</text>
<line x1="${LABELS + UNIT}" x2="${LABELS + UNIT}" y1="${TOP - 8}" y2="${height - 6}" stroke="#555" stroke-dasharray="3 3"/>
${shapes.join("\n")}
</svg>
`
}
