export function load(): typeof import('papaparse')
