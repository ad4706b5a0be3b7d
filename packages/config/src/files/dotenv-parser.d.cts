export function load(): typeof import('dotenv')
