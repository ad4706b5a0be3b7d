export function load(): typeof import('negotiator')
