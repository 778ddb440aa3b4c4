/** Files that the source imports as strings: the shell and editor hooks, and what a host runs. */
export const textExtensions = [".sh", ".zsh", ".bash", ".fish", ".kak", ".lua"]
