export function leavesOf(data, path = []) {
  if (typeof data !== 'object' || data === null) return data === undefined ? [] : [[path, data]]
  return Object.entries(data).flatMap(([key, part]) => leavesOf(part, [...path, key]))
}

export const asForm = (data) =>
  String(
    new URLSearchParams(
      leavesOf(data).map(([[name, ...keys], leaf]) => [name + keys.map((key) => `[${key}]`).join(''), leaf]),
    ),
  )

export function asXml(data, name = 'root') {
  if (data === null) return `<${name} xsi:nil="true"/>`
  const parts = Array.isArray(data) ? data.map((part) => ['item', part]) : Object.entries(data)
  const content =
    typeof data === 'object'
      ? parts.map(([key, part]) => asXml(part, key)).join('')
      : String(data).replaceAll('&', '&amp;').replaceAll('<', '&lt;')
  return `<${name}>${content}</${name}>`
}
