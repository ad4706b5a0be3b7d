export function load(): typeof import('dot-properties')
