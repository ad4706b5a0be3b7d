// `npm run fuzz` sets this: each property then runs for so long, from a new seed.
const seconds = Number(process.env.FUZZ_SECONDS)

export const RUNS = seconds ? { numRuns: Infinity, interruptAfterTimeLimit: seconds * 1000 } : { seed: 1, numRuns: 150 }
