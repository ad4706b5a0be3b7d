export function load(): typeof import('saxes')
