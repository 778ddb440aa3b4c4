// The build imports these files as strings.
declare module "*.zsh" {
  const text: string
  export default text
}
declare module "*.bash" {
  const text: string
  export default text
}
declare module "*.fish" {
  const text: string
  export default text
}
declare module "*.kak" {
  const text: string
  export default text
}
declare module "*.lua" {
  const text: string
  export default text
}
declare module "*.sh" {
  const text: string
  export default text
}
