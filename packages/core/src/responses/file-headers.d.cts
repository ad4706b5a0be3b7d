export function loadDisposition(): typeof import('content-disposition')
export function loadRangeParser(): typeof import('range-parser')
